using NetDaemon.Server.Credentials;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class TokensFileTests
{
    [Theory]
    [InlineData("hush", "the second word must be")]
    [InlineData("hush Admin", "the second word must be")]
    [InlineData("hushé read", "printable ASCII")]
    [InlineData("x read net hush/hush", "word 4 is neither")]
    [InlineData("hush read *", "word 3 is neither")]
    [InlineData("hush read node=a net", "word 3 is neither")]
    [InlineData("hush read node=a", "at least one network")]
    [InlineData("hush admin net node=a", "for read or write")]
    [InlineData("hush read net node=", "takes a node's id")]
    [InlineData("x read net node=\"hush", "takes a node's id")]
    [InlineData("x read net node=\"hush\\ud800\"", "takes a node's id")]
    [InlineData("hush read name=", "takes a word")]
    [InlineData("hush read name=upkeep", "the daemon's own")]
    [InlineData("hush read name=a net", "word 3 is neither")]
    [InlineData("first write name=b", "differs in its name")]
    [InlineData("first write net node=a", "differs in its node")]
    public void A_bad_line_is_named_by_its_number_and_never_quoted(string line, string cause)
    {
        using var folder = new TemporaryFolder();
        var file = folder.Write("tokens", $"first read name=a\n\n{line}\n");

        var message = Assert.Throws<AccessFileException>(() => TokenTable.Watch(file)).Message;

        Assert.StartsWith($"The tokens file {file}, line 3: ", message);
        Assert.Contains(cause, message);
        Assert.DoesNotContain("hush", message);
    }

    [Fact]
    public void A_change_counts_once_two_looks_have_seen_it()
    {
        using var folder = new TemporaryFolder();
        var tokens = TokenTable.Watch(folder.Write("tokens", "\uFEFFa read\n"));

        folder.Write("tokens", "a read\nb admin");
        Assert.False(tokens.Refresh(atOnce: false));
        folder.Write("tokens", "a read\nb admin net\nc read\n");

        Assert.Equal([false, true, false], Enumerable.Range(0, 3).Select(_ => tokens.Refresh(atOnce: false)).ToList());
        Assert.Equal(3, tokens.Current.Count);
    }
}
