using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.Storage.Backups;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Data;

internal static class BackupCommand
{
    private static readonly Argument<string> FileName = new("FILE") { Description = "The file to write" };
    private static readonly Option<string[]> Networks = DataCommands.NetworksOption("save");

    public static Command Create() =>
        new Command("backup", "Save a running daemon's networks to a file") { FileName, Networks, DataCommands.Force }
            .OnDaemon(RunAsync);

    private static async Task RunAsync(Call call)
    {
        var path = DataCommands.BackupPath(call.Value(FileName), "FILE");
        using var file = new PendingFile(path, replaces: call.Value(DataCommands.Force));
        await call.Daemon.StreamAsync(
            Retry.Patiently, daemon => DownloadAsync(call, daemon, file.Stream), call.Cancellation);

        file.Stream.Position = 0;
        var backup = new BackupReader(file.Stream, "that the daemon sent");
        var networks = backup.Networks().Select(saved => new { saved.Network.Network.Name, saved.Network.Revision })
            .ToList();
        var bytes = file.Stream.Length;
        file.Commit();
        if (call.Json)
        {
            DataCommands.PrintJson(new { file = path, bytes, backup.Time, networks });
        }
        else
        {
            Console.WriteLine($"Saved {Text.Count(networks.Count, "network")} to {path} ({bytes} bytes).");
        }
    }

    private static async Task<long> DownloadAsync(Call call, CallInvoker daemon, FileStream file)
    {
        // Another attempt is another backup, at later revisions.
        file.SetLength(0);
        var request = new BackupRequest { Networks = { call.Value(Networks) ?? [] } };
        using var download = new AdminService.AdminServiceClient(daemon)
            .Backup(request, cancellationToken: call.Cancellation);
        await foreach (var response in download.ResponseStream.ReadAllAsync(call.Cancellation))
        {
            file.Write(response.Data.Span);
        }

        return file.Length;
    }
}
