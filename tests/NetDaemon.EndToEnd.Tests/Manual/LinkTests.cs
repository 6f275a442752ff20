using System.Text.RegularExpressions;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Manual;

public sealed partial class LinkTests
{
    private static readonly string Readme = Path.Combine(Checkout.Root, "README.md");

    private static readonly string[] Pages =
    [
        .. Directory.GetFiles(Checkout.Root, "*.md"),
        .. Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories),
    ];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_every_anchor_to_a_heading()
    {
        var links = Pages.SelectMany(page => LinksOf(page).Select(link => (Page: page, Link: link))).ToList();
        var broken = links.Where(each => !Resolves(each.Link.File, each.Link.Anchor))
            .Select(each => $"{Path.GetFileName(each.Page)}: {each.Link.File}#{each.Link.Anchor}").ToList();

        Assert.Contains(links, each => each.Link.Anchor != "");
        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.Empty(Pages.Except([Readme, .. LinksOf(Readme).Select(link => link.File)]));

    private static bool Resolves(string file, string anchor) =>
        anchor == "" ? Path.Exists(file) : File.Exists(file) && AnchorsOf(file).Contains(anchor);

    private static IEnumerable<(string File, string Anchor)> LinksOf(string page) =>
        from link in RelativeLink().Matches(ProseOf(page))
        let path = link.Groups["path"].Value
        select (path == "" ? page : Path.GetFullPath(path, Path.GetDirectoryName(page)!), link.Groups["anchor"].Value);

    // GitHub makes a heading's anchor by dropping its punctuation, and putting hyphens for its spaces.
    private static IEnumerable<string> AnchorsOf(string page) =>
        Heading().Matches(ProseOf(page))
            .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private static string ProseOf(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    [GeneratedRegex(@"\]\((?!\w+:)(?<path>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex RelativeLink();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();

    [GeneratedRegex("^ *```.*?^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
