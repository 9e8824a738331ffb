// Starts `analyze lsp`, which does all the work.
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

/** @type {LanguageClient | undefined} */
let client;

exports.activate = () => {
  const settings = workspace.getConfiguration('analyze');
  const server = { command: settings.get('path'), args: ['lsp', ...settings.get('flags')] };
  const documentSelector = settings.get('languages').map((language) => ({ language }));
  client = new LanguageClient('analyze', 'analyze', server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
