using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

public sealed class SteinLibTests
{
    private const string Graph = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 7\nEND\n";

    [Fact]
    public void A_file_of_PACE_gives_its_terminals_and_no_root()
    {
        var draft = Read(
            Graph + "SECTION Terminals\nTerminals 2\nT 3\nT 1\nEND\nSECTION Tree Decomposition\ns td 1 1 3\nEND\nEOF");

        Assert.Equal(["3", "1"], draft.Terminals);
        Assert.Null(draft.Root);
        Assert.Contains("Not read: \"TREE DECOMPOSITION\".", draft.Notes);
    }

    [Fact]
    public void A_root_need_not_be_a_terminal() =>
        Assert.Equal("2", Read(Graph + "SECTION Terminals\nTerminals 1\nRoot 2\nT 3\nEND").Root);

    [Theory]
    [InlineData("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nEND", "line 3: 2 links are announced, and the file has 1")]
    [InlineData("SECTION Graph\nNodes 3\nEdges 1\nE 1 2 5", "may be cut short")]
    [InlineData("SECTION Graph\nNodes 3\nE 0 2 5\nEND", "line 3: there is no node 0")]
    [InlineData("SECTION Graph\nNodes 2000000000\nEND", "far more nodes")]
    public void A_fault_is_named(string text, string cause) => Assert.Contains(cause, Refusal(text));
}
