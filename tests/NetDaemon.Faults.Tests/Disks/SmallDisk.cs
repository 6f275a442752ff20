using System.Diagnostics;
using System.Globalization;
using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>A small tmpfs in a mount namespace of its own, which goes when the test does, however that ends.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly TemporaryFolder _mountPoint;
    private readonly Process _holder;

    public SmallDisk()
    {
        Assert.SkipUnless(Tools.Works("unshare", "--mount", "true"), "Mounting needs root.");
        _mountPoint = new TemporaryFolder();
        _holder = Tools.Start(
            "unshare", "--mount", "sh", "-c", "mount -t tmpfs -o size=32m netd \"$0\" && echo mounted && cat", Folder);
        Assert.Equal("mounted", _holder.StandardOutput.ReadLine());
    }

    public string Folder => _mountPoint.Path;

    /// <summary>Runs a command where the disk is mounted.</summary>
    public string[] Wrapper => ["nsenter", "--mount", "--target", $"{_holder.Id}"];

    public long FreeBytes => new DriveInfo($"/proc/{_holder.Id}/root{Folder}").AvailableFreeSpace;

    /// <summary>The blocks that a file holds, those beyond its end too.</summary>
    public long AllocatedBytes(string path)
    {
        using var stat = Tools.Start("stat", "--format=%b", $"/proc/{_holder.Id}/root{Folder}/{path}");
        return 512 * long.Parse(stat.StandardOutput.ReadToEnd(), CultureInfo.InvariantCulture);
    }

    public void Fill() => Assert.False(Tools.Works([.. Wrapper, "sh", "-c", "cat /dev/zero >> \"$0/filler\"", Folder]));

    public void MakeRoom() => Assert.True(Tools.Works([.. Wrapper, "rm", $"{Folder}/filler"]));

    public void Dispose()
    {
        _holder.StandardInput.Close();
        _holder.WaitForExit();
        _holder.Dispose();
        _mountPoint.Dispose();
    }
}
