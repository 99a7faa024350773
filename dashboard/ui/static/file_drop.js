// A button that also takes dropped files and folders. Size is checked before anything is sent.

const SYSTEM_FILES = ["thumbs.db", "desktop.ini", "__macosx"]
const MOST_FILES = 2000  // a whole disk, dropped by mistake, would take hours to search

const isHidden = (name) => name.startsWith(".") || SYSTEM_FILES.includes(name.toLowerCase())

// Adds a dropped file to `found`, or every file in a dropped folder, each as {path, file}.
async function search(entry, found) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject))
    found.push({path: entry.fullPath.slice(1), file})
    return
  }
  const reader = entry.createReader()
  while (found.length <= MOST_FILES) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))
    if (batch.length == 0) return
    for (const child of batch) {
      if (!isHidden(child.name)) await search(child, found)
    }
  }
}

async function droppedFiles(transfer) {
  // The items are gone after the first wait, so all are taken at once.
  const items = [...transfer.items]
    .filter((item) => item.kind == "file")
    .map((item) => ({entry: item.webkitGetAsEntry(), file: item.getAsFile()}))
  const found = []
  for (const {entry, file} of items) {
    if (entry?.isDirectory) await search(entry, found)
    else found.push({path: file.name, file})
  }
  return found
}

function chosenFiles(input) {
  return [...input.files]
    .map((file) => ({path: file.webkitRelativePath || file.name, file}))
    .filter(({path}) => !path.split("/").slice(1).some(isHidden))
}

// Each file by its own name, or by its path if another has that name too.
function byName(found) {
  const named = new Map()
  for (const {path, file} of found) {
    const isShared = found.some((other) => other.file != file && other.file.name == file.name)
    let name = isShared ? path : file.name
    for (let copy = 2; named.has(name); copy++) name = `${copy}/${path}`
    named.set(name, file)
  }
  return named
}

function encode([name, file]) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve([name, reader.result.split("base64,")[1] ?? ""])
    reader.onerror = () => reject(new Error(`${name} cannot be read`))
    reader.readAsDataURL(file)
  })
}

function check(found, model) {
  if (found.length == 0) throw new Error("there are no files in that folder")
  if (found.length > MOST_FILES) throw new Error(`that is more than ${MOST_FILES} files`)
  if (found.length > 1 && !model.multiple) throw new Error("only one file can be opened here")
  if (found.reduce((sum, {file}) => sum + file.size, 0) > model.max_bytes) {
    const names = found.map(({file}) => file.name)
    const what = names.length > 3 ? `these ${names.length} files` : names.join(", ")
    throw new Error(`${what}: larger than the limit of ${model.max_bytes >> 20} MB`)
  }
}

function make(tag, properties) {
  return Object.assign(document.createElement(tag), properties)
}

export function render({model}) {
  async function send(finding) {
    try {
      const found = await finding
      check(found, model)
      // A folder lists its files in no set order.
      if (found.some(({path}) => path.includes("/"))) {
        found.sort((a, b) => a.path.localeCompare(b.path, "en", {numeric: true}))
      }
      model.send_msg({files: await Promise.all([...byName(found)].map(encode))})
    } catch (error) {
      model.send_msg({refusal: error.message})
    }
  }

  function chooser(label, properties) {
    const input = make("input", {type: "file", hidden: true, ...properties})
    input.onchange = async () => {
      if (input.files.length > 0 || input.webkitdirectory) await send(chosenFiles(input))
      input.value = ""
    }
    return {input, button: make("button", {textContent: label, onclick: () => input.click()})}
  }

  // A file dropped beside the button would otherwise replace the page.
  function takeDrops(zone, isOpen) {
    zone.addEventListener("dragover", (event) => event.preventDefault())
    zone.addEventListener("drop", (event) => {
      if (!event.dataTransfer.types.includes("Files") || !isOpen()) return
      event.preventDefault()
      event.stopPropagation()
      send(droppedFiles(event.dataTransfer))
    })
  }

  const box = make("div")
  if (model.is_fallback) {
    takeDrops(window, () => true)  // which an event reaches last
    return box
  }
  const {input, button} = chooser(model.prompt, {multiple: model.multiple})
  box.append(button, input)
  if (model.multiple) {
    const folder = chooser("Choose a folder", {webkitdirectory: true})
    folder.button.className = "aside"
    box.append(folder.button)
  }
  takeDrops(model.multiple ? document : button, () => button.checkVisibility())
  return box
}
