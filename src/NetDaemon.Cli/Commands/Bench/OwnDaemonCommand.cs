using System.CommandLine;
using NetDaemon.Cli.Commands.Serve;
using NetDaemon.Cli.Common;
using NetDaemon.LoadTest.Running;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>The process of an <see cref="OwnDaemon"/>: `serve` on a new folder, which it removes at its end.</summary>
internal static class OwnDaemonCommand
{
    private const string Name = "bench-daemon";

    private static readonly Argument<string> Folder = new("DIR");

    public static Command Create()
    {
        var command = new Command(Name) { Folder };
        command.Hidden = true;
        command.SetAction((parsed, cancellation) => ServeAsync(parsed.GetRequiredValue(Folder), cancellation));
        return command;
    }

    public static OwnDaemon Start(string? parent, IProgressView view)
    {
        parent = parent is null ? Path.GetTempPath() : Paths.ExistingFolder(parent);
        view.Step("Starting a daemon");
        var program = Environment.ProcessPath!;
        string[] command = Path.GetFileNameWithoutExtension(program) == "dotnet"
            ? [program, Environment.GetCommandLineArgs()[0], Name]
            : [program, Name];
        return new OwnDaemon(command, parent, Console.Error.WriteLine);
    }

    private static async Task ServeAsync(string folder, CancellationToken cancellation)
    {
        if (Path.Exists(folder))
        {
            throw new UsageException($"{folder} exists, and {Name} removes its folder. Use `netd serve`.");
        }

        var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        new Thread(() =>
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            ending.Cancel();
        })
        { IsBackground = true }.Start();
        string[] flags =
            ["--data", folder, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--log-level", "warning"];
        try
        {
            await ServeCommand.Create().Parse(flags, Invocation.Plainly).InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, ending.Token);
        }
        finally
        {
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }
}
