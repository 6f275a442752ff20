using NetDaemon.Cli;
using NetDaemon.Cli.Common;

return await Exit.RunAsync(CommandTree.Create().Parse(args, Invocation.Plainly));
