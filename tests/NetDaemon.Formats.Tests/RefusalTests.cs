using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

public sealed class RefusalTests
{
    private const string Points = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n";
    private const string Arcs = "NODES 2\nlabel x y\na 1 1\nb 2 2\nEDGES 1\nlabel src dest weight bw delay\n";

    [Theory]
    [InlineData(" \n", 1, "the file is empty")]
    [InlineData("Please find it attached.", 1, "\"Please find it attached.\" starts no known format")]
    [InlineData("id,x,y\na,1,2\nb,1,about 2", 3, "y = \"about 2\" is not a number")]
    [InlineData("id,x,y\na,1,NaN", 2, "\"a\" lacks a coordinate")]
    [InlineData("id,x,y\na,1,2\n\nb,,2", 4, "\"b\" lacks a coordinate")]
    [InlineData("id,x,y\na,1,2\na,3,4", 3, "the id \"a\" stands on line 2 already")]
    [InlineData("id,x,y\n,1,2", 2, "\"id\" is empty")]
    [InlineData("id,x,y\na,1,5,2,5", 2, "\"2\" stands beyond the header's 3 columns")]
    [InlineData("Title\nid,x,y\na,1,2\n\"b,3,4\nc,5,6", 4, "\"\"b,3,4\" is not a row of CSV")]
    [InlineData("id,x,y", 1, "no sites follow the header")]
    [InlineData("id,x,X,y\na,1,2,3", 1, "both \"x\" and \"X\" could give x")]
    [InlineData("id,x,y,x\na,1,2,3", 1, "two columns are named \"x\"")]
    [InlineData("id,east,north\na,1,2", 1, "give neither coordinates")]
    [InlineData("Von;Nach;Art\nX;Y;radio\nA;B;fibre\nB;C;fibre", 1, "no header follows")]
    [InlineData("a,1,2\nb,3,4", 1, "--format edges for an edge list, or --format points for")]
    [InlineData("id,lat,lon\na,1,2\nb,151.2,-33.9", 3, "latitude 151.2 of \"b\" are not on the Earth")]
    [InlineData("id;x;y\na;1,5;2\nb;2.5;3", 3, "x = \"2.5\" is not a number in a column with a decimal comma")]
    [InlineData("from,to,cost\na,b,\"1,234\"", 2, "cost = \"1,234\" may have a decimal mark or a thousands mark")]
    [InlineData("from,to,directed\na,b,maybe", 2, "directed = \"maybe\" is neither true nor false")]
    [InlineData("a b 1\nb c\n", 2, "\"b c\" has 2 values, where 3 belong")]
    [InlineData("a b 1\nb c far\n", 2, "\"far\" is not a number")]
    [InlineData(
        "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", 3, "the link's end \"2\" is not among the nodes")]
    [InlineData("graph [\nnode [ id 1 ]\nnode [ id 2", 3, "the \"[\" on line 3 is never closed")]
    [InlineData("graph [\nnode [ id 1 label \"a ]\n]", 2, "is never closed")]
    [InlineData("graph [\nnode [ id 1\nid 2 ]\n]", 3, "id is given a second time, as \"2\"")]
    [InlineData("graph [ node [ id 1 ] ]\ngraph [ ]", 2, "a second \"graph\"")]
    [InlineData(
        "<graphml>\n<graph>\n<node id='a'><data key='k'/></node></graph></graphml>", 3, "no <key> declares \"k\"")]
    [InlineData("<graphml>\n<graph>\n<hyperedge/></graph></graphml>", 3, "a link has two ends")]
    [InlineData("<graphml>\n<graph>\n<node id='a'>\n</graph>", 4, "not well-formed XML")]
    [InlineData("<memo>\n</memo>", 1, "the root \"memo\" is not GraphML, SNDlib or KML")]
    [InlineData("{\"nodes\": [{\"id\": 1} {\"id\": 2}]}", 1, "look there for a missing comma")]
    [InlineData("{\"nodes\": [{\"id\": 1},", 1, "whether the file is cut short")]
    [InlineData("{\"nodes\": []}\n{\"nodes\": []}", 2, "more follows its end")]
    [InlineData("{\"nodes\": [{\"id\": {\"x\": 1}}]}", 1, "the node's \"id\" is no text or number")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1", 2, "needs a square")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1", 2, "calls for 2 entries")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1", 3, "give --column cost=")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 0", 2, "far more nodes")]
    [InlineData(",A,B,C\nA,0,1,2\nB,1,0,3,4\nC,2,3,0", 3, "the row has 4 values for 3 nodes")]
    [InlineData("A B C\nA 0 5 9\nB 0 7\nC 0", 3, "the row has 2 values for 3 nodes")]
    [InlineData("layouts:\n  old: {coordinates: {x: [1], y: [1]}}\n  new: {}", 2, "choose one with --instance")]
    [InlineData("layouts:\n- coordinates: {x: [1, 2], y: [1]}", 2, "there are 2 and 1")]
    [InlineData("wind_farm: !include farm.yaml", 1, "the included \"farm.yaml\" is not")]
    [InlineData("topology:\n  nodes: &a\n    r: *a", 3, "the alias \"a\" names nothing")]
    [InlineData("topology:\n  nodes: {a: 1, a: 2}", 2, "\"a\" is given twice")]
    [InlineData("topology:\n  nodes: a\n b: c", 3, "this is not valid YAML")]
    [InlineData("ID,Label,Termination A,Termination B\n1,,eth0,eth1", 1, "names ports, not devices")]
    [InlineData("from,to,length,length_unit\na,b,1,km\nb,c,2,m\nc,d,3,", 4, "has no known unit")]
    [InlineData("id,lat,lon\na,7°51'E,55°30'N", 2, "is on the other axis")]
    [InlineData("id,lat,lon\na,51.51,0.13-", 2, "\"0.13-\" is not a number")]
    [InlineData("id,lat,lon\na,55°75'N,7°E", 2, "write it like")]
    [InlineData("id,x,y,zone\na,691000,6100000,31U\nb,309200,6100000,32U", 3, "holds \"31U\", \"32U\"")]
    [InlineData("id,x,y,UTM zone\na,691000,100,31N\nb,691000,9999000,31S", 3, "different UTM zones")]
    [InlineData("id,x,y,EPSG\na,1,2,25832\nb,3,4,25833", 3, "different systems")]
    [InlineData("wkt\nPOINT (1 2)\nPOINT (1)", 3, "is not well-known text")]
    [InlineData("{\"nodes\": [\n{\"id\": 1},\n{\"id\": }]}", 3, "not valid JSON")]
    [InlineData("{\"nodes\": [],\n\"links\": [], \"edges\": []}", 1, "either \"links\" or \"edges\"")]
    [InlineData(
        "{\"nodes\": [{\"id\": 1}, {\"id\": 2}], \"links\": [\n{\"source\": 1, \"target\": 2, \"cost\": true}]}", 2,
        "cost = \"true\"")]
    [InlineData("{\"netd\": 2}", 1, "version \"2\", and this release reads version 1")]
    [InlineData(
        "{\"netd\": 1, \"network\": {}, \"nodes\": [\n{\"id\": \"a\", \"colour\": 1}]}", 2, "Unknown field: colour")]
    [InlineData("{\"features\": [\n{\"geometry\": {\"type\": \"Point\", \"coordinates\": [1]}}]}", 2,
        "not a list of 2 or more")]
    [InlineData(
        "NODES (\nA ( 1 2 )\n)\nLINKS (\nL ( A A ) 0 0 ( )\n)", 5, "\"(\" stands where the routing cost belongs")]
    [InlineData(Points, 4, "has 1 nodes, and DIMENSION = 2 calls for 2")]
    [InlineData(Points + "2 0 0 0", 5, "\"2 0 0 0\" in NODE_COORD_SECTION is not \"id x y\"")]
    [InlineData("DIMENSION: 2\nEDGE_WEIGHT_TYPE: MAN_2D", 2, "EDGE_WEIGHT_TYPE = \"MAN_2D\" cannot be read")]
    [InlineData(Arcs + "e 0 2 1 1 1", 7, "dest = \"2\" is beyond the 2 nodes")]
    [InlineData(Arcs, 6, "the file ends before the last of the 1 rows")]
    [InlineData("tc2-1.txt\n2\n1000 1 2 1 1000", 1, "5 entries are no matrix")]
    public void A_fault_is_named_with_its_line_and_its_value(string text, int line, string cause)
    {
        var message = Refusal(text);

        Assert.StartsWith($"file, line {line}: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("<!ENTITY a 'ha'><!ENTITY b '&a;&a;&a;&a;'><!ENTITY name '&b;&b;&b;&b;'>")]
    [InlineData("<!ENTITY name SYSTEM 'FILE'>")]
    public void An_entity_is_neither_expanded_nor_fetched(string declarations)
    {
        using var folder = new Testing.TemporaryFolder();
        var doctype =
            $"<!DOCTYPE graphml [{declarations.Replace("FILE", new Uri(folder.Write("name", "text")).AbsoluteUri)}]>\n";

        Assert.Contains("undeclared entity 'name'", Refusal(doctype
            + "<graphml><key id='k'/><graph><node id='a'><data key='k'>&name;</data></node></graph></graphml>"));
        Assert.Single(Read($"{doctype}<graphml><graph><node id='a'/></graph></graphml>").Sites);
    }

    [Fact]
    public void Aliases_cannot_multiply_a_YAML_file() => Assert.Contains("far larger than the file", Refusal(
        "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 80).Select(n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n"))
        + "layouts: *a80"));

    [Theory]
    [InlineData("graph G {\n a -- b;\n}", "Graphviz DOT")]
    [InlineData("/* by hand */\nstrict digraph \"a b\"\n{ a -> b }", "Graphviz DOT")]
    [InlineData("*Vertices 2\n1 a\n2 b\n*Edges\n1 2", "Pajek")]
    [InlineData("c roads\np sp 2 1\na 1 2 3", "DIMACS")]
    [InlineData("<gexf></gexf>", "GEXF")]
    [InlineData("<!DOCTYPE html>\n<html lang=en>", "a web page")]
    [InlineData("{\"type\": \"Topology\", \"arcs\": []}", "TopoJSON")]
    [InlineData("{\"geometryType\": \"esriGeometryPoint\", \"features\": []}", "Esri JSON")]
    [InlineData("\0\0'\n\0\0", "a shapefile")]
    [InlineData("name: thing\nversion: 2", "YAML")]
    public void A_format_that_is_not_read_is_named(string text, string name) =>
        Assert.Matches($"^file: this is {name}, .*; ", Refusal(text));

    [Theory]
    [InlineData("graph [ ", "a [ ", "never closed")]
    [InlineData("<graphml>", "<a>", "nested more than")]
    [InlineData("{\"nodes\": ", "[", "nested more than")]
    [InlineData("<kml>", "<Folder>", "nested more than")]
    [InlineData("topology: ", "[", "nested more than")]
    [InlineData("layouts:\n", "- ", "nested more than")]
    [InlineData("wkt\nPOINT (1 2)\n", "GEOMETRYCOLLECTION(", "nested more than")]
    public void Endless_nesting_is_refused(string start, string level, string cause) =>
        Assert.Contains(cause, Refusal(start + string.Concat(Enumerable.Repeat(level, 200_000))));
}
