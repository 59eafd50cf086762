// Taking things away from the page: links, text and files.
(() => {
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      // The clipboard API exists only over https and on localhost; a classroom may have neither.
      const focused = document.activeElement;
      const box = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      focused?.focus();
      return copied;
    }
  }

  lpdash.save = (href, download) => Object.assign(document.createElement("a"), { href, download }).click();

  lpdash.actions.copyLink = async () => {
    const copied = await copy(await lpdash.settled());
    const opening = copied ? "Link copied." : "Copy the link from the address bar.";
    lpdash.toast(`${opening} It carries every setting, but never uploaded data.`);
  };

  lpdash.actions.copyText = async (button) => {
    const copied = await copy(document.getElementById(button.dataset.source).textContent);
    lpdash.toast(copied ? "Copied." : "The browser would not copy. Select the text instead.");
  };

  document.addEventListener("click", async ({ target }) => {
    const kind = target.dataset?.download;
    if (!kind) return;
    await lpdash.settled();
    const answer = await lpdash.withProgress("Preparing the file…", () => lpdash.post(`_page/download/${kind}`));
    const name = answer.response.headers.get("Content-Disposition")?.match(/filename="(.+)"/)[1];
    if (!name) return lpdash.toast(lpdash.asJson(answer).problem);
    const address = URL.createObjectURL(new Blob([answer.content], { type: answer.response.headers.get("Content-Type") }));
    lpdash.save(address, name);
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  });
})();
