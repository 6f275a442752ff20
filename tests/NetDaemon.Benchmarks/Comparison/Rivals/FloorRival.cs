using System.Diagnostics;
using NetDaemon.Benchmarks.Comparison.Floor;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary><see cref="FloorServer"/>, under the runtime settings of `netd`.</summary>
internal sealed class FloorRival : Rival
{
    private readonly TemporaryFolder _folder = new();
    private readonly Process _process;

    public FloorRival(Settings settings)
        : base("floor", settings)
    {
        string[] arguments =
        [
            "exec", "--runtimeconfig", Path.Combine(AppContext.BaseDirectory, "netd.runtimeconfig.json"),
            typeof(FloorServer).Assembly.Location, CompareCommand.Name, FloorServer.Verb, _folder.Path,
        ];
        _process = new Process { StartInfo = new("dotnet", arguments) };
        _process.StartInfo.RedirectStandardInput = _process.StartInfo.RedirectStandardOutput = true;
        _process.Start();
        Address = new Uri(_process.StandardOutput.ReadLine() ?? throw new IOException("The floor did not start."));
        Rig.Lanes.Add(new ApplyLane(Rig, Peers.Own(), NetdRival.Network, start: new(), settings.Mesh.Events));
    }

    protected override Uri Address { get; }

    protected override int ProcessId => _process.Id;

    protected override async ValueTask StopAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _folder.Dispose();
    }
}
