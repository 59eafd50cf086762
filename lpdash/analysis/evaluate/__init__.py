"""Step 4: how much the estimates were revised, and what that says about today's."""
