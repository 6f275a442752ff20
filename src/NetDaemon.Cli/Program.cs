using System.CommandLine;
using NetDaemon.Cli;

// An id may begin with "@", so that does not name a file of arguments.
var parsed = Root.Create().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
return await Exit.RunAsync(parsed);
