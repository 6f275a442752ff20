using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using System.Xml.Linq;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Formats.Tests;

public sealed class ExportTests
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    [Fact]
    public void A_tree_as_CSV_gives_each_node_its_parent_cluster_load_and_cost() => Assert.Equal(
        [
            "id,state,parent,cluster,load,x,y,demand,cost,link",
            "r,root,,,0.3,0,0,1,,",
            "a,attached,r,a,0.3,3,4,0.1,5,",
            "b,attached,a,a,0.2,3,9,0.2,2,wire",
            "w,waiting,,,,8,8,1,,",
        ],
        SmallTree().Export(ExportFormat.Csv).TrimEnd().Split("\r\n"));

    [Fact]
    public void A_tree_as_DOT_leads_from_its_root_outwards() => Assert.Equal(
        ["  \"r\" -> \"a\"", "  \"a\" -> \"b\""],
        SmallTree().Export(ExportFormat.Dot).Split('\n').Where(line => line.Contains("->"))
            .Select(line => line.Split(" [")[0]));

    [Fact]
    public void A_picture_has_north_up_one_scale_and_a_mark_for_each_state()
    {
        var picture = XDocument.Parse(SmallTree().Export(ExportFormat.Svg));
        var gate = picture.Descendants(Svg + "line")
            .Single(line => line.Value.StartsWith("r – a", StringComparison.Ordinal));
        double Along(string axis) => (double)gate.Attribute($"{axis}2")! - (double)gate.Attribute($"{axis}1")!;

        Assert.Equal((300, -400), (Along("x"), Along("y")));
        Assert.Equal(["#1f77b4", "#1f77b4", "white"],
            picture.Descendants(Svg + "circle").Select(dot => dot.Attribute("fill")!.Value));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@cmd", "'@cmd")]
    [InlineData("-2", "'-2")]
    [InlineData("007", "'007")]
    [InlineData("1E5", "'1E5")]
    [InlineData("MAR1", "'MAR1")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData("7", "7")]
    [InlineData("10.0.0.1", "10.0.0.1")]
    [InlineData("A01", "A01")]
    public void A_spreadsheet_gets_text_as_text_and_numbers_as_numbers(string text, string cell)
    {
        var node = new Node { Id = text, Demand = 1, Position = new() { X = -1.5 }, Labels = { [text] = text } };

        Assert.Equal(
            $"id,x,y,demand,{cell}\r\n{cell},-1.5,0,1,{cell}\r\n", ViewOf(Make.Join(node)).Export(ExportFormat.Csv));
    }

    [Fact]
    public void Markup_in_an_id_or_a_label_stays_text()
    {
        var node = new Node { Id = "\"];<script>&\\", Labels = { ["URL"] = "\x1b\\N", ["demand"] = "high" } };
        var view = ViewOf(Make.Join(node));

        Assert.Contains(
            XDocument.Parse(view.Export(ExportFormat.Svg)).Descendants(Svg + "text"), text => text.Value == node.Id);
        Assert.Contains(
            XDocument.Parse(view.Export(ExportFormat.GraphMl)).Descendants(), data => data.Value == "\ufffd\\N");
        Assert.Contains(
            """  "\"];<script>&\\" [label="\"];<script>&amp;\\","""
                + """ tooltip="demand: 0\nURL:  \\N\nlabel:demand: high"];""",
            view.Export(ExportFormat.Dot));
    }

    [Fact]
    public void Any_network_is_drawn_within_its_picture() => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var view = RandomNetwork.Of(seed, awkward: true);
        view.Nodes.Skip(seed % 5 * 3).ToList().ForEach(node => node.Position = null);

        var picture = XDocument.Parse(view.Export(ExportFormat.Svg)).Root!;

        Assert.Equal(view.Links.Count(), picture.Descendants(Svg + "line").Count());
        Assert.Equal(view.Nodes.Count(), picture.Descendants(Svg + "circle").Count(dot =>
            (double)dot.Attribute("cx")! is > 0 and var x && x < (double)picture.Attribute("width")!
            && (double)dot.Attribute("cy")! is > 0 and var y && y < (double)picture.Attribute("height")!));
    });

    [Fact]
    public async Task NetworkX_opens_our_GraphML_with_links_of_both_kinds_and_in_parallel()
    {
        const string Script = """
            import json, sys
            try: import networkx
            except ImportError: sys.exit(77)
            graphs = [networkx.read_graphml(path) for path in sys.argv[1:]]
            def links(g): return sorted(f"{d['id']} {int(d['capacity'])}" for _, _, d in g.edges(data=True))
            print(json.dumps([list(g) + links(g) for g in graphs]))
            """;
        using var folder = new TemporaryFolder();
        var views = Enumerable.Range(0, 10).Select(seed => RandomNetwork.Of(seed, awkward: true)).ToList();
        var files = views.Select((view, index) => folder.Write($"{index}.graphml", view.Export(ExportFormat.GraphMl)));

        using var python = StartPython(["-c", Script, .. files]);
        var output = await python.StandardOutput.ReadToEndAsync();
        await python.WaitForExitAsync();

        Assert.SkipWhen(python.ExitCode == 77, "skipped: NetworkX is not installed");
        Assert.Equal(
            views.Select(view => view.Nodes.Select(node => node.Id)
                .Concat(view.Links.Select(link => $"{link.Id} {link.Capacity}").Order(
                    StringComparer.Ordinal)).ToArray()),
            JsonSerializer.Deserialize<string[][]>(output));
    }

    private static Process StartPython(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo("python3", arguments) { RedirectStandardOutput = true })!;
        }
        catch (Win32Exception)
        {
            Assert.Skip("skipped: there is no python3");
            throw;
        }
    }

    private static NetworkView ViewOf(params Event[] events) =>
        new(new Network { Name = "n", Mesh = true }, events, []);

    private static NetworkView SmallTree()
    {
        const PlacementState Attached = PlacementState.Attached;
        Placement[] placements =
        [
            new() { Node = "r", State = Attached },
            new() { Node = "a", Parent = "r", State = Attached },
            new() { Node = "b", Parent = "a", Link = "wire", State = Attached },
            new() { Node = "w", State = PlacementState.Unattached },
        ];
        var wire = new Event { AddLink = new Link { Id = "wire", A = "b", B = "a", Cost = 2 } };
        return ViewOf(
            Make.Join("r", 0, 0), Make.Join("a", 3, 4, 0.1), Make.Join("b", 3, 9, 0.2), Make.Join("w", 8, 8), wire) with
        {
            Tree = new TreeDelta { Tree = "t", Changes = { placements }, Summary = new() },
        };
    }
}
