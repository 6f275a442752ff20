using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

/// <summary>
/// Columns without a header may be links, coordinates or a matrix, and no doubt is settled in silence.
/// </summary>
public sealed class GuessTests
{
    [Theory]
    [InlineData("0.0 0.0\n560.5 0.0\n1121.0 0.0\n1121.0 560.5", "points")]
    [InlineData("A 0.0 0.0\nB 560.5 0.0", "points")]
    [InlineData("1 0.0 0.0\n2 1.0 0.0\n3 2.0 1.0", "points")]
    [InlineData("T1 423974 6151447\nT2 424042 6150891", "points")]
    [InlineData("# x, y\n0 1\n1 2", "points")]
    [InlineData("id lat lon\na 55 7", "points")]
    [InlineData("A1 54°04.280'N 03°25.866'W", "points")]
    [InlineData("1 2\n1 3\n1 4", "edges")]
    [InlineData("701 1239\n1239 3356", "edges")]
    [InlineData("1.0 2.0\n2.0 3.0", "edges")]
    [InlineData("1 2 0.5\n2 3 1.5", "edges")]
    [InlineData("R 1 5\n1 2 3", "edges")]
    [InlineData("0 1 5\n2 0 3\n1 2 0", "edges")]
    [InlineData("0 5 9\n5 0 7\n9 7 0", "matrix")]
    [InlineData("A,B,C\n0,5,9\n5,0,7\n9,7,0", "matrix")]
    [InlineData(",A,B\na,0,5\nb,5,0", "matrix")]
    [InlineData("id,x,y\nx,0,2\ny,2,0", "table")]
    [InlineData("id,x,y\n0,1,2\n1,0,3\n2,3,0", "table")]
    [InlineData("423974 6151447\n424042 6150891", "edges, with a warning")]
    [InlineData("1 37 52\n2 49 49\n3 52 64", "edges, with a warning")]
    [InlineData("1.1 1.2\n1.2 1.3", "edges or points")]
    [InlineData("1,2,5\n2,3,7", "edges or points")]
    [InlineData("Turbine positions\n0.5 0.0\n560.5 3.0", "edges or points")]
    [InlineData("0 50 90\n60 0 70\n90 70 0", "matrix or edges")]
    public void Columns_are_read_as_what_they_must_be(string text, string reading)
    {
        if (reading.Split(" or ") is [var one, var other])
        {
            Assert.Matches($"--format {one} for .*, or --format {other} for", Refusal(text));
            Assert.All([one, other], name => Read(text, new ReadOptions { Format = FileFormats.ByName[name] }));
            return;
        }

        var draft = Read(text);

        Assert.Equal(reading, draft.Format.Name + (draft.Warnings.Count > 0 ? ", with a warning" : ""));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("0.0")]
    [InlineData("0.00e+00")]
    public void A_layout_never_passes_for_links_in_silence(string spelling) =>
        Assert.All(Enumerable.Range(0, 100), seed =>
    {
        var random = new Random(seed);
        var (count, width, step, origin) =
            (random.Next(4, 80), random.Next(2, 9), random.Next(50, 900), seed % 2 * 423_974);
        string Spell(double value) => value.ToString(spelling, null);
        var text = string.Join('\n', Enumerable.Range(0, count).Select(index => (seed % 3 == 0 ? $"{index + 1} " : "")
            + $"{Spell(origin + (index % width * step))} {Spell(index / width * (seed % 5 == 0 ? step : 556))}"));
        try
        {
            var draft = Read(text);
            Assert.True(draft.Format == FileFormats.Points
                ? draft.Sites.Count == count
                : draft.Warnings.Exists(warning => warning.Contains("--format points")), text);
        }
        catch (BadFileException refusal)
        {
            Assert.Contains("--format points", refusal.Message);
        }
    });

    [Fact]
    public void Links_between_numbered_nodes_load_without_a_doubt() => Assert.All(Enumerable.Range(0, 100), seed =>
    {
        var random = new Random(seed);
        var (first, spread) = (seed % 2, seed % 3 == 0 ? 701 : 1);
        var text = string.Join('\n', Enumerable.Range(1, random.Next(4, 60)).Select(node =>
            $"{first + (node * spread)} {first + (random.Next(node) * spread)}{(seed % 5 == 0 ? "" : " 2.5")}"));

        Assert.Equal((FileFormats.Edges, 0), (Read(text).Format, Read(text).Warnings.Count));
    });

    [Fact]
    public void Bare_columns_can_be_named() => Assert.Equal("a mesh on the sphere\na at 7.85,55.5", Read(
        "a 55.5 7.85", new ReadOptions
        {
            Columns = new Dictionary<Field, string> { [Field.Lat] = "column2", [Field.Lon] = "column3" },
        }).Show());

    [Fact]
    public void Rows_are_not_numbered_for_links_that_name_their_ends() => Assert.Contains(
        "give --column id=NAME", Assert.Throws<BadFileException>(
            () => ReadAll(("sites", "nr,x,y\n2,0,0\n1,5,5"), ("links", "from,to\n1,2"))).Message);
}
