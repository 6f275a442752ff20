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
    [InlineData("id,x,y\na,1,NaN", 2, "y = \"NaN\" is not a number")]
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
    [InlineData("a,1,2\nb,3,4", 1, "no header follows")]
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
    [InlineData("<html>\n</html>", 1, "the root \"html\" is neither GraphML nor SNDlib")]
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

    [Theory]
    [InlineData("graph [ ", "a [ ", "never closed")]
    [InlineData("<graphml>", "<a>", "nested more than")]
    [InlineData("{\"nodes\": ", "[", "depth")]
    public void Endless_nesting_is_refused(string start, string level, string cause) =>
        Assert.Contains(cause, Refusal(start + string.Concat(Enumerable.Repeat(level, 200_000))));
}
