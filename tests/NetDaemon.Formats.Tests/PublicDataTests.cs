using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Testing;

namespace NetDaemon.Formats.Tests;

public sealed class PublicDataTests
{
    private const string Index = "expected.csv";

    [Fact]
    public void Every_topology_has_its_expected_counts() => Assert.All(Rows(), row =>
    {
        var draft = Load(row[0], row[1]);

        Assert.Equal(
            row[2..], new[] { draft.Sites.Count, draft.Links.Count, draft.Links.Count(link => link.Directed == true) }
                .Select(count => $"{count}"));
    });

    [Theory]
    [InlineData("topology-zoo/", ".gml", ".graphml")]
    [InlineData("sndlib/", ".txt", ".xml")]
    public void Two_forms_of_one_network_agree(string folder, string one, string other)
    {
        var names = Rows().Select(row => row[0])
            .Where(name => name.StartsWith(folder, StringComparison.Ordinal) && Path.GetExtension(name) == one);

        Assert.NotEmpty(names);
        Assert.All(names, name => Assert.Equal(
            Load(name).Show().Split('\n').Order(), Load(Path.ChangeExtension(name, other)).Show().Split('\n').Order()));
    }

    [Theory]
    [InlineData("topology-zoo/Aarnet.gml", "", "on the sphere",
        "0 at 151.20732,-33.86785 Country=Australia Internal=1 label=Sydney1")]
    [InlineData("topohub/Aarnet.json", "", "on the sphere", "17 -- 18 cost=1290.59")]
    [InlineData(
        "sndlib/abilene.txt", "", "on the sphere", "ATLAng -- ATLAM5 id=ATLAM5_ATLAng capacity=9920 module_cost=133")]
    [InlineData("sndlib/giul39.txt", "", "on the plane", "N1 -- N2 id=L1_fwd_N1_N2 capacity=640 module_cost=22")]
    [InlineData("rocketfuel/1221/weights.intra", "", "on the plane",
        "Townsville,+Australia4282 -- Brisbane,+Australia1800 cost=2 delay=7")]
    [InlineData(
        "repetita/Geant2012.graph", "", "on the sphere", "0_NL -- 1_BE id=edge_0 cost=13 capacity=7166666 delay=293")]
    [InlineData("windfarms/horns-rev-1.csv", "", "a mesh on the plane", "01 at -2818.9,1869.5 role=turbine")]
    [InlineData("tsplib/pr2392.tsp", "", "a mesh on the plane", "1 at 1639,2156")]
    [InlineData("cvrplib/X-n101-k25.vrp", "", "a mesh on the plane", "1 at 365,689 demand=0 role=depot")]
    [InlineData("orlib/capmst1.txt", "tc40-1", "on the plane", "1 -- 41 cost=22")]
    [InlineData("orlib/capmst2.txt", "cm50r1", "on the plane", "1 demand=82")]
    public void Values_are_those_in_the_file(string name, string instance, string shape, string line)
    {
        var lines = Load(name, instance).Show().Split('\n');

        Assert.Equal(shape, lines[0]);
        Assert.Contains(line, lines);
    }

    private static IEnumerable<string[]> Rows() =>
        File.ReadLines(PathOf(Index)).Skip(1).Select(line => line.Split(','));

    private static string PathOf(string name)
    {
        var path = Checkout.PublicData(name);
        Assert.SkipWhen(path is null, Checkout.Absent(name));
        return path;
    }

    private static NetworkDraft Load(string name, string instance = "") => NetworkReader.Read(
        [new InputFile(name, File.ReadAllBytes(PathOf(name))) { Path = PathOf(name) }],
        new ReadOptions { Instance = instance.Length > 0 ? instance : null });
}
