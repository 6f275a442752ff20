using System.Globalization;
using System.Text;
using System.Xml.Linq;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Planning;
using NetDaemon.Formats.Writers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Formats.Tests;

/// <summary>Trees that are read from files, and the schedules that are written for them.</summary>
public sealed class PlanTests
{
    // The middle one is the cheapest, so it also takes the loads that the thinnest could carry.
    private static readonly CableType[] Cables = [new("thick", 3, 10), new("thin", 1, 3), new("middle", 2, 2)];

    [Theory]
    [InlineData("id,parent,x,y\nr,,0,0\na,r,1,0\nb,a,2,0\nnew,,3,0")]
    [InlineData("Cables as built\n\nTurbine;Parent ID\nr;-\na;r\nb;a")]
    [InlineData("id\tupstream\nr\tr\na\tr\nb\ta")]
    [InlineData("from,to\na,r\na,b")]
    public void A_table_gives_a_tree_by_its_parents_or_its_links(string table) =>
        Assert.Equal(["r>a", "a>b"], Links(table));

    [Theory]
    [InlineData("from,to\nr,a\na,b\nb,r", "line 3: the link between \"a\" and \"b\" closes a loop")]
    [InlineData("from,to\nr,a\nb,c", "line 3: the link between \"b\" and \"c\" leads to no root")]
    [InlineData("id,x,y\nr,0,0", "it holds no tree")]
    public void What_is_no_tree_is_refused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadFileException>(() => Links(table)).Message);

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("links.csv")]
    [InlineData("geojson")]
    [InlineData("graphml")]
    public void An_export_of_a_tree_gives_that_tree_back(string ending) =>
        Assert.Equal(["r>a", "a>007", "007>c", "r>d"], Links(Farm().Export(ExportFormat.OfFile(ending)!)));

    [Fact]
    public void Each_link_gets_the_cheapest_cable_that_carries_its_load() => Assert.Equal(
        [
            "from,to,load,cost,cable,price,pinned",
            "r,a,3,500,thick,5000,true", "a,'007,2,100,middle,200,", "'007,c,1,50,middle,100,", "r,d,1,10,middle,20,",
        ],
        Farm().Export(ExportFormat.LinksCsv).TrimEnd().Split("\r\n"));

    [Fact]
    public void The_totals_are_by_type_cluster_and_root() => Assert.Equal(
        [
            "by,name,links,length,price",
            "cable,thin,0,0,0", "cable,middle,3,160,320", "cable,thick,1,500,5000",
            "cluster,a,3,650,5300", "cluster,d,1,10,20", "root,r,4,660,5320", "all,,4,660,5320",
        ],
        Farm().Export(ExportFormat.CableTotals).TrimEnd().Split("\r\n"));

    [Fact]
    public void A_picture_has_a_legend_and_a_scale_bar_that_is_true()
    {
        var picture = XDocument.Parse(Farm().Export(ExportFormat.Svg));
        XElement Group(string id) => picture.Descendants().Single(shape => shape.Attribute("id")?.Value == id);
        var gate = picture.Descendants()
            .Single(shape => shape.Name.LocalName == "line" && shape.Value.Contains("r – a"));
        var bar = Group("scale").Elements().First().Attribute("d")!.Value.Split('h', 'v')[2];

        Assert.Contains("thick, up to 3: 1 link, length 500", Group("legend").Value);
        Assert.StartsWith("100 ", Group("scale").Value);
        Assert.Equal((double)gate.Attribute("x2")! - (double)gate.Attribute("x1")!,
            3 * double.Parse(bar, CultureInfo.InvariantCulture), tolerance: 0.5);
    }

    private static IEnumerable<string> Links(string file) =>
        PlanReader.Read(new InputFile("plan", Encoding.UTF8.GetBytes(file)), "t").From(["r"])
            .Select(link => $"{link.Parent}>{link.Child}");

    private static NetworkView Farm()
    {
        var spec = Make.Capacitated("t", 3, "r").CreateTree;
        spec.Capacitated.Constraints = new() { Pinned = { new NodePair { A = "a", B = "r" } } };
        (string Id, string Parent, double X, double Y)[] sites =
            [("r", "", 0, 0), ("a", "r", 300, 400), ("007", "a", 300, 500), ("c", "007", 350, 500), ("d", "r", -10, 0)];
        var placements = sites.Select(
            site => new Placement { Node = site.Id, Parent = site.Parent, State = PlacementState.Attached });
        var joins = sites.Select(site => Make.Join(site.Id, site.X, site.Y));
        return new NetworkView(new Network { Name = "farm", Mesh = true, Geometry = Geometry.Plane }, [.. joins], [])
        {
            Tree = new TreeDelta { Tree = "t", Spec = spec, Changes = { placements }, Summary = new() },
            Cables = Cables,
        };
    }
}
