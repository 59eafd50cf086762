lpdash.upload = {current: () => null};
