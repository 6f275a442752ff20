using System.Text;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

public sealed class TableTests
{
    private const string Clean = "id,x,y,demand\n007,1234.5,-2.25,1\n7,0,3,2.5\nMühle,8,9,1500\n";
    private const string Sites =
        "a mesh on the plane\n007 at 1234.5,-2.25 demand=1\n7 at 0,3 demand=2.5\nMühle at 8,9 demand=1500";

    [Theory]
    [InlineData(Clean)]
    [InlineData("ID;X;Y;Demand\r\n007;1234,5;-2,25;1\r\n7;0;3;2,5\r\nMühle;8;9;1500")]
    [InlineData("sep=;\nid;x;y;demand\n007;1.234,5;−2,25;1\n7;0;3;2,5\nMühle;8;9;1.500\n;;;\n")]
    [InlineData(
        "Site\tEasting (m)\tNorthing (m)\tLoad [MW]\n007\t1 234,5\t-2,25\t1\n7\t0\t3\t2,5\nMühle\t8\t9\t1\u00a0500")]
    [InlineData("id,x,y,demand\n007,\"1,234.5\",-2.25,1\n7,0,3,2.5\nMühle,8,9,\"1,500\"")]
    [InlineData(
        "\"id\", \"x\", \"y\", \"demand\"\n\"007\", \"1234,5\", \"-2,25\", 1\n7, 0, 3, \"2,5\"\nMühle, 8, 9, 15e2")]
    [InlineData(
        "Sites, 12\" racks\nName,Ann\n\n,demand,y,x,node_id,\n,MW,m,m,,\n"
        + ",1,-2.25,1234.5,007,\n\n,2.5,3,0,7,\n,1500,9,8,Mühle,")]
    [InlineData("# exported today\n" + Clean + "# checked\nTotal,1242.5,9.75,1503.5\n")]
    public void An_ordinary_variant_gives_the_clean_result(string text) => Assert.Equal(Sites, Read(text).Show());

    [Theory]
    [InlineData("utf-8", true, 0)]
    [InlineData("utf-16", true, 0)]
    [InlineData("utf-16", false, 0)]
    [InlineData("utf-16BE", true, 0)]
    [InlineData("utf-32", true, 0)]
    [InlineData("windows-1252", false, 1)]
    public void A_usual_encoding_needs_no_option(string name, bool marked, int warnings)
    {
        var encoding = TextDecoder.Named(name)!;

        var draft = Read([.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)]);

        Assert.Equal((Sites, warnings), (draft.Show(), draft.Warnings.Count));
    }

    [Theory]
    [InlineData("cp1250", "Łódź")]
    [InlineData("windows-1251", "Москва")]
    [InlineData("shift_jis", "東京")]
    public void Another_code_page_is_asked_for(string name, string id)
    {
        var encoding = TextDecoder.Named(name)!;
        var bytes = encoding.GetBytes($"id,x,y\n{id},1,2");

        Assert.Matches("line 2: .*--encoding", Assert.Throws<BadFileException>(() => Read(bytes)).Message);
        Assert.Equal(id, Read(bytes, new ReadOptions { Encoding = encoding }).Sites[0].Node.Id);
    }

    [Fact]
    public void A_stray_byte_does_not_turn_a_UTF8_file_into_a_code_page() =>
        Assert.Throws<BadFileException>(() => Read([.. Encoding.UTF8.GetBytes(Clean), 0xEB, .. ",1,2,3"u8]));

    [Theory]
    [InlineData("id;lat;lon\na;52.520;13.405", null, "a at 13.405,52.52", 0)]
    [InlineData("id\tlat\tlon\na\t52,520\t13,405", null, "a at 13.405,52.52", 0)]
    [InlineData("id;x;y\na;1,234;2", null, "a at 1.234,2", 0)]
    [InlineData("id;x;y\na;1.234;2", null, "a at 1.234,2", 1)]
    [InlineData("id;x;y\na;1.234;2,5", null, "a at 1234,2.5", 1)]
    [InlineData("id;x;y\na;1.234;2", ',', "a at 1234,2", 0)]
    [InlineData("id\tx\ty\na\t1,234\t2", '.', "a at 1234,2", 0)]
    public void A_mark_that_could_be_either_is_never_guessed_in_silence(
        string text, char? mark, string node, int warnings)
    {
        var draft = Read(text, new ReadOptions { DecimalMark = mark });

        Assert.Equal((node, warnings), (Show(draft.Sites[0].Node), draft.Warnings.Count));
    }

    [Fact]
    public void Sites_and_links_come_in_either_order_and_what_is_missing_is_unknown()
    {
        var sites = ("sites.csv", "Name,Latitude,Longitude,Owner\na,1,2,Ann\nb,,,\nTotal,3,n/a,");
        var links = ("links.csv",
            "Source;Target;Bandwidth;Length (km);Cost;Note\na;b;10;5;7;old\nb;a;;5;0;\nb;Total;unlimited;;;");
        const string Expected = """
            on the sphere
            a at 2,1 Owner=Ann
            b
            Total
            a -- b cost=7 capacity=10 Length (km)=5
            b -- a cost=0 Length (km)=5
            b -- Total capacity=Infinity
            """;

        Assert.Equal((Expected, Expected), (ReadAll(sites, links).Show(), ReadAll(links, sites).Show()));
        Assert.Equal(
            "more.csv, line 2: the link's end \"A\" is not among the nodes; spell it like \"a\"",
            Assert.Throws<BadFileException>(() => ReadAll(sites, ("more.csv", "from,to\nA,b"))).Message);
        Assert.Contains("second table of links", Assert.Throws<BadFileException>(() => ReadAll(links, links)).Message);
    }

    [Theory]
    [InlineData("from,to,cost,capacity\na,b,1,2\nb,c,3", "line 3: the row has 3 of 4 cells")]
    [InlineData("a,b\nb,c", "line 1: \"a\", \"b\" is taken for the header")]
    [InlineData("from,to,cost\na,b,1\nTotal,,1", "line 3: skipped a row of totals")]
    [InlineData("from,to,cost\na,b,n/a", "line 2: cost = \"n/a\" is taken for unknown")]
    [InlineData("from,to\nOslo,Bodø\noslo,Bergen", "line 3: \"oslo\" and \"Oslo\" are two nodes")]
    [InlineData("X,Y,name\n10.0,60.0,a\n10.016,60.01,b", "give --geometry sphere")]
    [InlineData(",A,B,C\nX,1,5,9\nY,5,2,7", "if this is a matrix")]
    [InlineData(",A,B\nA,0,5\nB,6,0", "differs from the way back")]
    [InlineData(",A,B,C\nA,0,0,9\nB,0,0,9\nC,9,9,0", "is a link of cost 0")]
    public void What_may_be_a_slip_gets_a_warning(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(text).Warnings));

    [Fact]
    public void The_summary_names_the_numbers_that_were_not_used()
    {
        var summary =
            DraftSummary.Details(Read("id,parent,x,y,Power (MW),Owner\n1,,0,0,0,Ann\n2,1,600,0,15,Bo")).ToList();

        Assert.Contains("No demand for 2 nodes: 1 stands in.", summary);
        Assert.Contains(
            "Numbers not used, except as labels: \"Power (MW)\"; "
            + "to use one, give --column demand=\"Power (MW)\".", summary);
    }

    [Theory]
    [InlineData("2,km", "300,m", "2000 300")]
    [InlineData("2,km", "3,km", "2 3")]
    [InlineData("1 mi,", "10 Feet,", "1609.344 3.048")]
    public void Lengths_in_several_units_become_metres(string one, string other, string costs) => Assert.Equal(
        costs, string.Join(' ', Read($"from,to,length,length_unit\na,b,{one}\nb,c,{other}").Links
            .Select(link => Numbers.Show(Math.Round(link.Cost!.Value, 6)))));

    [Theory]
    [InlineData("from,to,capacity,directed\na,b,NaN,nan")]
    [InlineData("a b nan")]
    [InlineData("graph [ node [ id \"a\" x NAN y 1 ] node [ id \"b\" ] edge [ source \"a\" target \"b\" cost NaN ] ]")]
    [InlineData("""{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "cost": NaN}]}""")]
    [InlineData("""
        {"netd": 1, "network": {}, "nodes": [{"id": "a", "demand": "NaN"}, {"id": "b"}],
         "links": [{"a": "a", "b": "b", "cost": "NaN"}]}
        """)]
    public void NaN_is_a_missing_value(string text) => Assert.Equal("on the plane\na\nb\na -- b", Read(text).Show());

    [Fact]
    public void Options_map_any_column()
    {
        var columns = new Dictionary<Field, string>
        {
            [Field.From] = "von",
            [Field.To] = "Nach",
            [Field.Cost] = "Preis",
            [Field.Delay] = "",
        };
        var options = new ReadOptions { Columns = columns, Directed = true };

        Assert.Equal("a -> b cost=3 latency=9 length=8",
            Show(Read("Von;Nach;Preis;length;latency\na;b;3;8;9", options).Links[0]));
        Assert.Equal("file: no column \"Preis\" can give cost", Refusal("Von;Nach;length\na;b;3", options));
    }
}
