-- A pandoc filter for one page. Its metadata give the page's `name`, and all the `pages`.
local name, seen
local pages = {}

local function slug(text)
  return (pandoc.text.lower(text):gsub(" ", "-"):gsub("[^%w_-]", ""))
end

local function label(page, anchor)
  return page:gsub("/", ".") .. (anchor == "" and "" or ":" .. slug(anchor))
end

local function from_root(file)
  local path = pandoc.path.directory(name) .. "/" .. file
  local steps
  repeat path, steps = path:gsub("%w+/%.%./", "", 1) until steps == 0
  return path
end

local function read_settings(meta)
  name = meta.name
  for page in meta.pages:gmatch("%S+") do pages[page] = true end
  seen = meta.solutions and setmetatable({}, { __index = function() return true end }) or {}
end

-- Level 1 is for the book's parts. Where a heading repeats, links lead to the first.
local function header(heading)
  local id = label(name, heading.level == 1 and "" or pandoc.utils.stringify(heading))
  heading.identifier = seen[id] and "" or id
  seen[id] = true
  heading.level = heading.level + 1
  return heading
end

-- A link to a file that is not a page keeps only its words.
local function link(element)
  if element.target:match("^%a+:") then return nil end
  local file, anchor = element.target:match("^([^#]*)#?(.*)$")
  local page = file == "" and name or from_root(file):gsub("%.%w+$", "")
  if not pages[page] then return element.content end
  element.target = "#" .. label(page, anchor)
  return element
end

local function image(element)
  if not element.src:match("^data:") then element.src = from_root(element.src) end
  return element
end

-- Typst would set spaces around the comma of 19{,}200, unless the whole number is text.
local function with_numbers_as_text(tex)
  local marked = tex:gsub("{,}", "@") -- one character, so that a pattern can repeat it
  return (marked:gsub("[%d.]*@[%d@.]*", function(number)
    return "\\text{" .. number:gsub("@", ",") .. "}"
  end))
end

-- pandoc drops an equation's \tag, so a single tag goes to `tagged` in style.typ. Several, as in
-- an `align`, each stay on their line as text.
local function formula(element)
  element.text = with_numbers_as_text(element.text)
  local tag_pattern = "\\tag%s*{(.-)}"
  local untagged, count = element.text:gsub(tag_pattern, "")
  if count ~= 1 then
    element.text = element.text:gsub(tag_pattern, "\\qquad\\text{(%1)}")
    return element
  end
  local opening = string.format("#tagged(%q)[", element.text:match(tag_pattern))
  element.text = untagged
  return { pandoc.RawInline("typst", opening), element, pandoc.RawInline("typst", "];") }
end

local function results(block)
  if block.format ~= "html" then return nil end
  local blocks = pandoc.read(block.text, "html-native_divs+tex_math_dollars").blocks
  blocks:insert(1, pandoc.RawBlock("typst", "#results["))
  blocks:insert(pandoc.RawBlock("typst", "]"))
  return blocks
end

-- Typst fits the columns to their contents, if pandoc gives it no widths.
local function columns(element)
  for i, column in ipairs(element.colspecs) do element.colspecs[i] = { column[1] } end
  return element
end

return {
  { Meta = read_settings },
  { RawBlock = results },
  { Header = header, Link = link, Image = image, Math = formula, Table = columns },
}
