using System.IO.Compression;
using Grpc.Core;
using NetDaemon.Faults.Tests.Disks;
using NetDaemon.Testing;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Fixtures;

/// <summary>
/// How Damaged/0.2.0-gap.zip was made, with NETD_PROGRAM naming the netd.dll of release 0.2.0. That release runs out
/// of memory in encoding revision 2, keeps it in its engine, and acknowledges revisions 3 and 4. The folder is as the
/// daemon left it, and `served` has each network as it was sent at its last whole revision.
/// </summary>
public sealed class GapWriter
{
    public static readonly string Archive = Path.Combine(ReleasedFolderTests.Fixtures, "Damaged", "0.2.0-gap.zip");

    [Fact(Explicit = true)]
    public async Task Write()
    {
        using var folder = new TemporaryFolder();
        await using var daemon =
            await DaemonProcess.StartAsync(daemon => daemon.Wrapper = ["env", "DOTNET_GCHeapHardLimit=0x6000000"]);
        daemon.ExpectedInLog = _ => true;
        var ids = Enumerable.Range(0, 1000).Select(node => $"{node}".PadLeft(200, 'n')).ToList();
        await daemon.Client.CreateAsync("healthy", mesh: true);
        await daemon.Client.CreateAsync("gap");
        await daemon.Client.ApplyAsync("healthy", Join("a", 0, 0), Join("b", 1, 0), Capacitated("t", 2, "a"));
        await daemon.Client.ApplyAsync(
            "gap", ids.Select((id, node) => node == 0 ? Join(id) : Join(id, Link(id, ids[node - 1]))));
        await KeepAsync("gap");

        var trees = Enumerable.Range(0, 300).Select(tree =>
            MakeMulticast.Create(new() { Name = $"t{tree}", Bottleneck = new() { Source = ids[0], SpanAll = true } }));
        var failure = await Assert.ThrowsAsync<RpcException>(() => daemon.Client.ApplyAsync("gap", trees));
        Assert.Equal(StatusCode.Unknown, failure.StatusCode);
        Assert.Equal(3UL, (await daemon.Client.ApplyAsync("gap", DeleteTree("t0"))).Revision);
        Assert.Equal(4UL, (await daemon.Client.ApplyAsync("gap", DeleteTree("t1"))).Revision);
        await daemon.Client.ApplyAsync("healthy", Join("c", 2, 0));
        await KeepAsync("healthy");
        await daemon.KillAsync();

        Folders.Copy(daemon.DataFolder, folder.Path);
        File.Delete(Archive);
        await ZipFile.CreateFromDirectoryAsync(folder.Path, Archive);

        async Task KeepAsync(string name)
        {
            using var watch = daemon.Client.Watch(new() { Network = name, IncludeEvents = true });
            var served = Directory.CreateDirectory(Path.Combine(folder.Path, "served")).FullName;
            await File.WriteAllTextAsync(Path.Combine(served, $"{name}.json"), $"{await watch.NextAsync()}");
        }
    }
}
