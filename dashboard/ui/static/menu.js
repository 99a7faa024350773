// The menu of pages. menu.py says why choices are numbered.
const titleOf = (page) => page[0].toUpperCase() + page.slice(1)

export function render({model}) {
  const menu = document.createElement("nav")
  menu.ariaLabel = "Pages"
  const buttons = new Map()
  let current = null
  let choices = 0
  let isAnswered = true

  function mark(page) {
    current = page
    for (const [name, button] of buttons) button.ariaCurrent = name == page ? "page" : null
    document.title = `${titleOf(page)} · emscope`
  }

  function addToHistory(page) {
    if (page == current) return
    const address = new URL(location)
    address.searchParams.set("page", page)
    history.pushState(history.state, "", address)
  }

  function choose(page) {
    mark(page)
    choices += 1
    if (isAnswered) sendChoice()
  }

  function sendChoice() {
    isAnswered = false
    model.send_msg({page: current, choice: choices})
  }

  function followAddress() {
    const named = new URLSearchParams(location.search).get("page")
    const page = buttons.has(named) ? named : [...buttons.keys()][0]
    if (page != current) choose(page)
  }

  function open(page) {
    addToHistory(page)
    choose(page)
  }

  for (const [caption, pages] of Object.entries(model.groups)) {
    const group = Object.assign(document.createElement("div"), {role: "group", ariaLabel: caption})
    group.append(Object.assign(document.createElement("small"), {textContent: caption, ariaHidden: "true"}))
    for (const page of pages) {
      const button = Object.assign(document.createElement("button"), {textContent: titleOf(page)})
      button.onclick = () => open(page)
      buttons.set(page, button)
      group.append(button)
    }
    menu.append(group)
  }
  // A link to a page must not load the shell anew.
  document.addEventListener("click", (event) => {
    const link = event.composedPath().find((element) => element.matches?.('a[href^="?page="]'))
    if (!link || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    link.closest("[popover]")?.hidePopover()
    open(new URL(link.href).searchParams.get("page"))
  })
  model.on("msg:custom", ({page, choices_heard}) => {
    const isOutdated = choices_heard < choices
    if (!page) {  // the answer to a choice
      isAnswered = true
      if (isOutdated) sendChoice()
    } else if (!isOutdated) {
      addToHistory(page)
      mark(page)
    }
  })
  addEventListener("popstate", followAddress)
  mark(model.first_page)
  followAddress()  // Back may have been pressed while the page loaded
  return menu
}
