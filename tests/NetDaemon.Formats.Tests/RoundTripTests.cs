using System.Net;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

/// <summary>
/// Seeded networks are written, by our writers or by the plain ones here, and must read back the same.
/// </summary>
public sealed class RoundTripTests
{
    private const int Seeds = 60;

    [Theory]
    [InlineData("json")]
    [InlineData("graphml")]
    [InlineData("geojson")]
    [InlineData("sites.csv links.csv")]
    public void An_export_reads_back_as_the_same_network(string formats) => ForEachSeed(awkward: true, view =>
    {
        var draft = ReadAll([.. formats.Split(' ').Select(name => (name, view.Export(ExportFormat.OfFile(name)!)))]);

        Assert.Equal(view.Events, draft.Events());
        Assert.Equal(view.Network.Geometry, draft.Network.Geometry);
    });

    [Fact]
    public void KML_reads_back() => ForEachSeed(awkward: true, view =>
        Assert.Equal(view.Events, Read(view.Export(ExportFormat.Kml)).Events()));

    [Fact]
    public void GML_reads_back() => ForEachSeed(awkward: true, view =>
    {
        static string Text(string text) => $"\"{WebUtility.HtmlEncode(text)}\"";
        var draft = Read($"""
            graph [
            {Lines(view.Nodes, node => $"node [ id {Text(node.Id)} demand {node.Demand} ]")}
            {Lines(view.Links, link => $"edge [ source {Text(link.A)} target {Text(link.B)} cost {link.Cost} ]")}
            ]
            """);

        Assert.Equal(view.Nodes.Select(node => (node.Id, node.Demand)),
            draft.Sites.Select(site => (site.Node.Id, site.Node.Demand)));
        AssertSameCosts(view, draft);
    });

    [Fact]
    public void SNDlib_reads_back() => ForEachSeed(awkward: false, view =>
    {
        var draft = Read($"""
            NODES ( {Lines(view.Nodes, node => $"{node.Id} ( {node.Position.X} {node.Position.Y} )")} )
            LINKS ( {Lines(view.Links, link => $"{link.Id} ( {link.A} {link.B} ) {link.Capacity} 0 0 0 ( )")} )
            """);

        AssertSamePositions(view, draft);
        Assert.Equal(
            view.Links.Select(link => (link.Id, link.A, link.B, link.Capacity)),
            draft.Links.Select(link => (link.Id!, link.A, link.B, link.Capacity!.Value)));
    });

    [Fact]
    public void REPETITA_reads_back() => ForEachSeed(awkward: false, view =>
    {
        var ids = view.Nodes.Select(node => node.Id).ToList();
        string Arc(Link link, string name, string from, string to) =>
            $"{name} {ids.IndexOf(from)} {ids.IndexOf(to)} {link.Cost} {link.Capacity} {link.Delay}";
        var draft = Read($"""
            NODES {ids.Count}
            label x y
            {Lines(view.Nodes, node => $"{node.Id} {node.Position.X} {node.Position.Y}")}
            EDGES {2 * view.Links.Count()}
            label src dest weight bw delay
            {Lines(view.Links, link => Arc(link, link.Id, link.A, link.B))}
            {Lines(view.Links.Reverse(), link => Arc(link, $"{link.Id}back", link.B, link.A))}
            """);

        AssertSamePositions(view, draft);
        Assert.Equal(view.Links, draft.Links.Select(link => link.ToMessage()));
    });

    [Theory]
    [InlineData("edges.txt")]
    [InlineData("weights.intra")]
    public void An_edge_list_reads_back(string name) => ForEachSeed(awkward: false, view => AssertSameCosts(view, Read(
        Lines(view.Links, link => $"{link.A} {link.B} {link.Cost}\n"
            + (link.Delay < 5 ? $"{link.B} {link.A} {link.Cost}" : "")), name: name)));

    [Theory]
    [InlineData("SECTION Graph\nNodes {0}\nEdges {1}\n{2}\nEND", "E ")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n{2}", "")]
    [InlineData("%MatrixMarket matrix coordinate real symmetric\n% two numbers\n{0} {1}\n{2}", "")]
    public void Numbered_nodes_read_back(string frame, string key) => ForEachSeed(awkward: false, view =>
    {
        var ids = view.Nodes.Select(node => node.Id).ToList();
        var links = view.Links
            .Select(link => $"{ids.IndexOf(link.A) + 1} {ids.IndexOf(link.B) + 1} {link.Cost}").ToList();

        var draft = Read(string.Format(null, frame, ids.Count, links.Count, Lines(links, link => key + link)));

        Assert.Equal(ids.Count, draft.Sites.Count);
        Assert.Equal(links, draft.Links.Select(link => $"{link.A} {link.B} {link.Cost}"));
    });

    [Fact]
    public void Containerlab_reads_back() => ForEachSeed(awkward: false, view => AssertSameCosts(view, Read($"""
        topology:
          nodes:
        {Lines(view.Nodes, node => $"    {node.Id}:")}
          links:
        {Lines(view.Links, link => $"  - endpoints: [{link.A}:e, {link.B}:e]\n    vars:\n      cost: {link.Cost}")}
        """)));

    [Theory]
    [InlineData("", "{0} {1:R} {2:R}")]
    [InlineData("id,WKT\n", "{0},POINT ({1:R} {2:R})")]
    [InlineData("COORDINATE_FORMAT: planar\nTURBINES: |-\n", "  {0} {1:R} {2:R}")]
    public void Places_read_back(string head, string row) => ForEachSeed(awkward: false, view => AssertSamePositions(
        view, Read(head + Lines(view.Nodes,
            node => string.Format(null, row, node.Id, node.Position.X, node.Position.Y)))));

    [Fact]
    public void WindIO_reads_back() => ForEachSeed(awkward: true, view =>
    {
        var nodes = view.Nodes.Where(node => node.Position is not null).ToList();

        Assert.Equal(nodes.Select(node => (node.Id, node.Position)), Read($"""
            layouts:
            - coordinates:
                x: [{string.Join(", ", nodes.Select(node => node.Position.X))}]
                y: [{string.Join(", ", nodes.Select(node => node.Position.Y))}]
              turbine_identifiers:
            {Lines(nodes, node => $"  - '{node.Id.Replace("'", "''")}'")}
            """).Sites.Select(site => (site.Node.Id, site.Node.Position)));
    });

    [Theory]
    [InlineData(",")]
    [InlineData(";")]
    [InlineData("\t")]
    [InlineData("  ")]
    public void A_distance_matrix_reads_back(string gap) => ForEachSeed(awkward: false, view =>
    {
        var ids = view.Nodes.Select(node => node.Id).ToList();
        var costs = view.Links.DistinctBy(link => ids.IndexOf(link.A) + ids.IndexOf(link.B))
            .SelectMany(link => new[] { ((link.A, link.B), link.Cost), ((link.B, link.A), link.Cost) }).ToDictionary();
        string Cell(string a, string b) => a == b ? "0" : costs.TryGetValue((a, b), out var cost) ? $"{cost}" : "-";

        var draft = Read($"{gap}{string.Join(gap, ids)}\n"
            + Lines(ids, a => string.Join(gap, ids.Select(b => Cell(a, b)).Prepend(a))));

        Assert.Equal(ids, draft.Sites.Select(site => site.Node.Id));
        Assert.Equal(costs.Count, 2 * draft.Links.Count);
        Assert.All(draft.Links, link => Assert.Equal((costs[(link.A, link.B)], false), (link.Cost, link.Directed)));
    });

    [Fact]
    public void CVRPLIB_reads_back() => ForEachSeed(awkward: false, view =>
    {
        var number = 0;
        var nodes = view.Nodes.Select(node => new Node(node) { Id = $"{++number}" }).ToList();

        Assert.Equal(nodes, Read($"""
            DIMENSION : {nodes.Count}
            NODE_COORD_SECTION
            {Lines(nodes, node => $"{node.Id} {node.Position.X} {node.Position.Y:E16}")}
            DEMAND_SECTION
            {Lines(nodes, node => $"{node.Id} {node.Demand}")}
            """).Sites.Select(site => site.Node));
    });

    [Theory]
    [InlineData("cm.dat\nSIZE", "<=>")]
    [InlineData("FULL_MATRIX", "<=>")]
    [InlineData("UPPER_ROW", ">")]
    [InlineData("LOWER_ROW", "<")]
    [InlineData("UPPER_DIAG_ROW", "=>")]
    [InlineData("UPPER_DIAG_COL", "<=")]
    public void A_matrix_reads_back_wherever_its_lines_break(string form, string sides) =>
        Assert.All(Enumerable.Range(0, Seeds), seed =>
    {
        var random = new Random(seed);
        var numbers = Enumerable.Range(1, random.Next(2, 12)).ToList();
        var cells = numbers.SelectMany(row => numbers.Select(column => (Row: row, Column: column))).ToList();
        double Cost(int one, int other) => (Math.Min(one, other) * 37) + Math.Max(one, other) + seed;
        var head = form.Contains('\n')
            ? form
            : $"DIMENSION: SIZE\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION";
        var body = cells.Where(cell => sides.Contains("<=>"[Math.Sign(cell.Column - cell.Row) + 1]))
            .Select(cell => $"{Cost(cell.Row, cell.Column)}{(random.Next(5) == 0 ? '\n' : ' ')}");

        Assert.Equal(
            cells.Where(cell => cell.Row < cell.Column)
                .Select(cell => $"{cell.Row} -- {cell.Column} cost={Cost(cell.Row, cell.Column)}").Order(),
            Read($"{head.Replace("SIZE", $"{numbers.Count}")}\n{string.Concat(body)}").Links.Select(Show).Order());
    });

    private static void ForEachSeed(bool awkward, Action<NetworkView> check) =>
        Assert.All(Enumerable.Range(0, Seeds), seed => check(RandomNetwork.Of(seed, awkward)));

    private static string Lines<T>(IEnumerable<T> items, Func<T, string> write) =>
        string.Join('\n', items.Select(write));

    private static void AssertSamePositions(NetworkView view, NetworkDraft draft) =>
        Assert.Equal(view.Nodes.Select(node => (node.Id, node.Position)),
            draft.Sites.Select(site => (site.Node.Id, site.Node.Position)));

    private static void AssertSameCosts(NetworkView view, NetworkDraft draft) =>
        Assert.Equal(view.Links.Select(link => (link.A, link.B, link.Cost)),
            draft.Links.Select(link => (link.A, link.B, link.Cost!.Value)));
}
