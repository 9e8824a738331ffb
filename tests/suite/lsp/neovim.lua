-- Drives `analyze lsp` through Neovim's own client, on the file that Neovim was started with. It prints
-- what it saw as JSON.
local seen = {}

local function drive()
  local id = vim.lsp.start_client({ cmd = { vim.env.ANALYZE, 'lsp' }, flags = { debounce_text_changes = 0 } })
  vim.lsp.buf_attach_client(0, id)
  local function await_diagnostics(count)
    assert(vim.wait(100000, function() return #vim.diagnostic.get(0) == count end), 'no diagnostics came')
  end
  local function ask(method, params)
    params.textDocument = { uri = vim.uri_from_bufnr(0) }
    return vim.lsp.buf_request_sync(0, method, params, 100000)[id].result
  end
  local function line(number) return vim.api.nvim_buf_get_lines(0, number, number + 1, true)[1] end

  await_diagnostics(1)
  local failure = vim.diagnostic.get(0)[1]
  seen.underlined = line(failure.lnum):sub(failure.col + 1, failure.end_col)

  vim.api.nvim_buf_set_lines(0, 2, 3, true, { 'assert i == 10;' })
  await_diagnostics(0)
  seen.hover = ask('textDocument/hover', { position = { line = 2, character = 0 } }).contents.value

  local loop = { start = { line = 1, character = 0 }, ['end'] = { line = 1, character = 0 } }
  seen.hint = ask('textDocument/inlayHint', { range = loop })[1].label
  local action = ask('textDocument/codeAction', { range = loop, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(action.edit, 'utf-16')
  seen.rewritten = line(1)
end

local is_done, reason = pcall(drive)
if not is_done then seen.error = tostring(reason) end
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd('qall!')
