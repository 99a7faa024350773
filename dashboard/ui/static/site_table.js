// The table of site_table.py. Its rows are kept and updated, so that typing is never interrupted.
export function render({model}) {
  const scroller = Object.assign(document.createElement("div"), {className: "scroller", tabIndex: 0})
  const table = scroller.appendChild(document.createElement("table"))
  const add = (parent, tag, properties) => Object.assign(parent.appendChild(document.createElement(tag)), properties)
  let shape = null

  function build({columns, rows}) {
    table.replaceChildren()
    const head = table.createTHead().insertRow()
    add(head, "th", {scope: "col", textContent: "On the line"})
    for (const {heading, tip} of columns) add(head, "th", {scope: "col", textContent: heading, title: tip})
    const body = table.createTBody()
    for (const {name, label} of rows) {
      const row = body.insertRow()
      const caption = add(add(row, "th", {scope: "row", title: name}), "label")
      add(caption, "input", {type: "checkbox", onclick: (event) => tick(event, name)})
      caption.append(label)
      for (const {heading, field} of columns) {
        const cell = row.insertCell()
        if (!field) continue
        const ariaLabel = `${heading} of ${label}`
        const onchange = () => model.send_msg({name, field, typed: typedIn(row)})
        add(cell, "input", {type: "text", name: field, size: 1, maxLength: 40, placeholder: " ", ariaLabel, onchange})
      }
    }
  }

  function tick(event, name) {
    event.preventDefault()  // the box follows the answer, which may be a refusal
    model.send_msg({name})
  }

  function typedIn(row) {
    return Object.fromEntries([...row.querySelectorAll("[type=text]")].map(({name, value}) => [name, value]))
  }

  function draw() {
    const {columns, rows} = model.table
    const wanted = JSON.stringify([columns, rows.map(({name, label}) => [name, label])])
    if (wanted != shape) build(model.table)
    shape = wanted
    rows.forEach(({ticked, cells, changed}, i) => {
      const [first, ...others] = table.tBodies[0].rows[i].cells
      first.querySelector("input").checked = ticked
      others.forEach((cell, j) => {
        const input = cell.querySelector("input")
        if (!input) cell.textContent = cells[j]
        else {
          if (input.defaultValue != cells[j]) input.value = input.defaultValue = cells[j]
          input.className = changed.includes(input.name) ? "changed" : ""
        }
      })
    })
  }

  function restore({name}) {
    const row = table.tBodies[0].rows[model.table.rows.findIndex(each => each.name == name)]
    for (const input of row?.querySelectorAll("[type=text]") ?? []) input.value = input.defaultValue
  }

  model.on("table", draw)
  model.on("msg:custom", restore)
  draw()
  return scroller
}
