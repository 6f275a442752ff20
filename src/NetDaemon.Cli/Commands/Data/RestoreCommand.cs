using System.CommandLine;
using NetDaemon.Cli.Commands.Serve;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Server;
using NetDaemon.Server.Backups;
using NetDaemon.Server.Settings;
using NetDaemon.Storage.Backups;

namespace NetDaemon.Cli.Commands.Data;

internal static class RestoreCommand
{
    private static readonly Argument<string> FileName = new("FILE") { Description = "What `netd backup` wrote" };
    private static readonly Option<string[]> Networks = DataCommands.NetworksOption("restore");
    private static readonly Option<string> Data =
        new("--data") { Description = "The data folder to restore into; it may be new", HelpName = "DIR" };

    public static Command Create()
    {
        var command = new Command("restore", "Add a backup's networks to a stopped daemon's data folder, or to etcd")
            { FileName, Data }.With([.. EtcdFlags.All, Networks, ClientCommand.Json]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = Paths.Given(parsed.GetValue(FileName), "FILE");
        var target = TargetOf(parsed);
        using var file = File.OpenRead(Paths.ExistingFile(path));
        if (!file.CanSeek)
        {
            throw new FailureException($"{path} is a pipe, and a backup is read twice: to check it, and to restore.");
        }

        var named = (parsed.GetValue(Networks) ?? []).ToHashSet();
        var backup = new BackupReader(file, path);
        var networks = Inspection.Of(backup, name => named.Count == 0 || named.Contains(name), cancellation);
        if (named.Except(networks.Select(network => network.Name)).FirstOrDefault() is { } missing)
        {
            throw new FailureException($"The backup {path} has no network \"{missing}\"; `netd check` lists its own.");
        }

        file.Position = 0;
        using (var journal = Journals.Open(target))
        {
            await Restoration.RunAsync(new BackupReader(file, path), networks, journal, cancellation);
        }

        if (parsed.GetValue(ClientCommand.Json))
        {
            DataCommands.PrintJson(new { backup.Time, networks });
            return;
        }

        DataCommands.PrintTable(networks);
        var place = target.Cluster is null ? Path.GetFullPath(target.DataFolder) : "etcd";
        Console.WriteLine($"Restored {Text.Count(networks.Count, "network")} to {place}, as of {backup.Time:u}.");
    }

    private static DaemonOptions TargetOf(ParseResult parsed) => (parsed.GetValue(Data), EtcdFlags.Read(parsed)) switch
    {
        ({ } folder, null) => new DaemonOptions { DataFolder = Paths.Given(folder, "--data") },
        (null, { } cluster) => new DaemonOptions { DataFolder = "", Cluster = cluster },
        _ => throw new UsageException("Give either --data DIR or --etcd URL, to say where the networks go."),
    };
}
