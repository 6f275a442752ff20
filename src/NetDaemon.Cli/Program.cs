using NetDaemon.Cli;

return await Exit.RunAsync(Root.Create().Parse(args, Invocation.Plainly));
