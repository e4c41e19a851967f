// Asks for the note of a run. It gives null if the user cancels.
function askForNote(brokenCount) {
  const [dialog, note] = ["save-dialog", "note"].map((id) => document.getElementById(id));
  const warning = `This layout has ${RuleList.counted(brokenCount)}. It can be saved, and the run is marked so.`;
  document.getElementById("save-warning").textContent = brokenCount ? warning : "";
  dialog.returnValue = "";
  dialog.showModal();
  note.select();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "save" ? note.value.toWellFormed() : null)));
}

// `ask` is the server's. The keys are for those who edit their own file, and so keep its comments and its form.
async function showPinKeys(ask) {
  const [dialog, { keys }] = [document.getElementById("pins-dialog"), await ask("pins")];
  const [words, text, copy, download] = ["p", "textarea", "#copy", "#download"].map((selector) => dialog.querySelector(selector));
  words.textContent = keys
    ? "The editor never writes your plant file. Download a copy that has the pins, or add these keys to your own. " +
      "The file pins an item within its module, so the keys also hold that module's place, and its size if it is turned or mirrored."
    : "Nothing is pinned. Select an item or a module, and press Pin.";
  text.value = keys;
  text.hidden = copy.hidden = download.hidden = !keys;
  copy.textContent = "Copy the keys";
  copy.onclick = () => {
    text.select();
    copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  };
  download.onclick = async () => {
    const plant = await ask("plant").catch((error) => void (words.textContent = error.message));
    if (plant) Dom.html("a", { href: URL.createObjectURL(new Blob([plant.text])), download: "pinned-plant.yaml" }).click();
  };
  dialog.showModal();
  text.setSelectionRange(0, 0);
  text.scrollTop = 0;
}
