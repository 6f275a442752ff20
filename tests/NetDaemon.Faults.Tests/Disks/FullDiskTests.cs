using System.IO.Compression;
using System.Net;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>Deleting a network is the way out of a full disk.</summary>
public sealed class FullDiskTests
{
    private const int LabelBytes = 200_000;

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, "KILL")]
    [InlineData(true, "TERM")]
    public async Task A_deletion_works_and_gives_the_space_back(bool isFilledByOthers, string? restart)
    {
        using var disk = new SmallDisk();
        await using var daemon = await DaemonProcess.StartAsync(
            daemon => daemon.Wrapper = disk.Wrapper, "--data", Path.Combine(disk.Folder, "data"));
        daemon.ExpectedInLog = line => line.Contains("The journal cannot be written", StringComparison.Ordinal);
        await daemon.Client.CreateAsync("large");
        await daemon.Client.CreateAsync("kept");
        var written = await GrowAsync(daemon, "large", 0, 20);

        // Its pages lie behind those of the other, and have to move for the file to shrink.
        await GrowAsync(daemon, "kept", 0, 10);
        if (isFilledByOthers)
        {
            disk.Fill();
        }

        written += await GrowAsync(daemon, "large", 20, 1000);
        using var http = new HttpClient();
        using var ready = await http.GetAsync(new Uri(daemon.HttpAddress, "/readyz"));
        Assert.Equal(HttpStatusCode.OK, ready.StatusCode);
        Assert.Contains("disk is full", await ready.Content.ReadAsStringAsync());
        await (restart == "TERM" ? daemon.TerminateAsync() : Task.CompletedTask);
        disk.Fill();
        await (restart is null ? Task.CompletedTask : daemon.RestartAsync());
        disk.Fill();
        Assert.Equal(0, disk.FreeBytes);
        var reserved = disk.AllocatedBytes("data/reserve");

        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "large" });

        // A start on a full disk may have used some of the reserve, which the freed space fills up first.
        var freed = disk.FreeBytes + disk.AllocatedBytes("data/reserve") - reserved;
        Assert.InRange(freed, written * (long)LabelBytes * 9 / 10, long.MaxValue);
        Assert.Equal(5, await GrowAsync(daemon, "kept", 10, 5));
        Assert.Equal("Healthy\n", await http.GetStringAsync(new Uri(daemon.HttpAddress, "/readyz")));
        await daemon.RestartAsync();
        var left = Assert.Single((await daemon.Client.Networks.ListNetworksAsync(new())).Networks);
        Assert.Equal(("kept", 15u), (left.Network.Name, left.Nodes));
    }

    [Fact]
    public async Task A_folder_of_release_0_2_0_shrinks_too()
    {
        await using var daemon = await DaemonProcess.StartAsync(daemon =>
            ZipFile.ExtractToDirectory(Path.Combine(ReleasedFolderTests.Fixtures, "0.2.0.zip"), daemon.DataFolder));
        var before = Size();
        await daemon.Client.CreateAsync("large");
        await GrowAsync(daemon, "large", 0, 30);

        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "large" });

        Assert.InRange(Size(), 1, before);

        long Size() => new DirectoryInfo(daemon.DataFolder).GetFiles().Sum(file => file.Length);
    }

    /// <summary>Adds large nodes until the disk is full, and says how many it took.</summary>
    private static async Task<int> GrowAsync(DaemonProcess daemon, string network, int first, int most)
    {
        var count = 0;
        try
        {
            for (; count < most; count++)
            {
                var node = new Node { Id = $"{first + count}", Labels = { ["x"] = new string('x', LabelBytes) } };
                await daemon.Client.ApplyAsync(network, Join(node));
            }
        }
        catch (RpcException refusal)
        {
            Assert.Contains("disk is full", refusal.Status.Detail);
        }

        return count;
    }
}
