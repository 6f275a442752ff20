using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

/// <summary>Files that need a second file or a choice.</summary>
public sealed class OptionTests
{
    private const string Weights = "Oslo,+Norway1 Bergen,+Norway2 2.5\nBergen,+Norway2 Oslo,+Norway1 2.5\n";
    private const string Latencies = "Bergen,+Norway2 Oslo,+Norway1 7\nOslo,+Norway1 Bergen,+Norway2 7\n";

    [Theory]
    [InlineData("weights.intra", Latencies, "cost=2.5 delay=7", 0)]
    [InlineData("latencies.intra", Latencies, "cost=2.5 delay=7", 0)]
    [InlineData("weights.intra", "a b 1", "cost=2.5", 1)]
    [InlineData("latencies.intra", "a b 1", "cost=1 delay=1", 1)]
    public void Rocketfuel_takes_the_other_file_from_beside_it_if_that_fits(
        string name, string latencies, string values, int warnings)
    {
        using var folder = new TemporaryFolder();
        folder.Write("weights.intra", Weights);
        folder.Write("latencies.intra", latencies);
        var path = Path.Combine(folder.Path, name);

        var draft = NetworkReader.Read([new InputFile(path, File.ReadAllBytes(path)) { Path = path }], new());

        Assert.EndsWith(values, Show(Assert.Single(draft.Links)));
        Assert.Equal(warnings, draft.Warnings.Count);
    }

    [Fact]
    public void Rocketfuel_files_that_are_both_given_must_fit()
    {
        Assert.EndsWith("cost=2.5 delay=7", ReadAll(("latencies.intra", Latencies), ("weights.intra", Weights)).Show());
        Assert.Equal(
            "latencies.intra, line 3: \"a\" to \"b\" is not in weights.intra",
            Assert.Throws<BadFileException>(
                () => ReadAll(("weights.intra", Weights), ("latencies.intra", Latencies + "a b 1"))).Message);
    }

    [Fact]
    public void A_capmst_block_is_picked_by_name_and_its_size_may_leave_the_root_out()
    {
        const string Blocks = "tc1-1.txt\n1\n1000 3\n3 1000\n------\nte1-1.txt\n   1\n1000  52\n  511000\n";

        Assert.EndsWith("choose one with --instance: tc1-1, te1-1", Refusal(Blocks));
        Assert.Equal("1 -- 2 cost=51", Show(Read(Blocks, new ReadOptions { Instance = "TE1-1" }).Links.Single()));
        Assert.Contains("no instance \"tc9\"", Refusal(Blocks, new ReadOptions { Instance = "tc9" }));
    }

    [Theory]
    [InlineData(null, "a -- b cost=1|b -- a cost=2|b -- c cost=3", 1)]
    [InlineData(true, "a -> b cost=1|b -> a cost=2|b -- c cost=3", 0)]
    public void Opposite_entries_with_other_values_stay_two_links(bool? directed, string links, int warnings)
    {
        var draft = Read("a b 1\nb a 2\nb c 3\nc b 3", new ReadOptions { Directed = directed });

        Assert.Equal((links, warnings), (string.Join('|', draft.Links.Select(Show)), draft.Warnings.Count));
    }

    [Theory]
    [InlineData("a b\nb c", "a -- b")]
    [InlineData("a\tb\nb\tc", "a -- b")]
    [InlineData("node1 node2\nnode3 node4", "node1 -- node2")]
    [InlineData("x\ty\na\tb\nc\td", "x -- y")]
    [InlineData("1,2\n2,3", "1 -- 2")]
    [InlineData("a,b,3\nb,c,4", "a -- b cost=3")]
    [InlineData("New York\tSan José\t3", "New York -- San José cost=3")]
    [InlineData("# from to capacity delay\n1 2 3 4", "1 -- 2 capacity=3 delay=4")]
    [InlineData("1 2 3 4", "1 -- 2 cost=3 column4=4")]
    public void The_first_line_of_an_edge_list_is_not_lost_as_a_header(string text, string first) =>
        Assert.Equal(first, Show(Read(text).Links[0]));

    [Fact]
    public void Pixels_called_degrees_make_a_plane_only_where_no_cost_depends_on_it()
    {
        const string Nodes = "graph [ node [ id 0 lon 283 lat 248 ] node [ id 1 lon 4 lat 2 ] ";

        Assert.Equal(Geometry.Plane, Read(Nodes + "edge [ source 0 target 1 dist 5 ] ]").Network.Geometry);
        Assert.Contains("--geometry plane", Refusal(Nodes + "edge [ source 0 target 1 ] ]"));
        Assert.Equal(Geometry.Plane, Read(Nodes + "]", new ReadOptions { Geometry = Geometry.Plane }).Network.Geometry);
    }

    [Fact]
    public void Lines_without_points_make_their_own_nodes() => Assert.Equal(
        "on the plane\n0,0 at 0,0\n300,400 at 300,400\n0,0 -- 300,400 cost=700",
        Read("""
            {"type": "Feature", "crs": {"properties": {"name": "EPSG:25832"}},
             "geometry": {"type": "LineString", "coordinates": [[0, 0], [300, 0], [300, 400]]}}
            """).Show());
}
