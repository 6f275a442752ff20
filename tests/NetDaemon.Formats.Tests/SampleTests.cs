using System.IO.Compression;
using System.Text;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Testing;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

/// <summary>
/// Each file in Samples holds its format's traps, and the files of one name give the network in NAME.expected.
/// </summary>
public sealed class SampleTests
{
    private static readonly string Folder = Path.Combine(Checkout.Root, "tests", "NetDaemon.Formats.Tests", "Samples");

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path))
            .Where(name => Path.GetExtension(name) != ".expected")];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sample_is_told_by_its_content_and_read_however_it_was_saved(string name)
    {
        var (text, expected) = (TextOf(name), TextOf(Path.ChangeExtension(name, "expected")).TrimEnd());
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes(text),
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text.Replace("\n", " \r\n"))],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes($"\n{text}\n\n")],
            Packed(text.TrimEnd().Replace('\n', '\r')),
        ];

        Assert.All(forms, bytes => Assert.Equal(expected, Read(bytes).Show()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mangled_sample_is_read_or_refused_in_one_line(string name)
    {
        var (bytes, format) = (Encoding.UTF8.GetBytes(TextOf(name)), Read(TextOf(name)).Format);

        Assert.InRange(Mangling.CountRefusals(bytes, new ReadOptions(), rounds: 200), 1, 200);
        Assert.InRange(Mangling.CountRefusals(bytes, new ReadOptions { Format = format }, rounds: 200), 1, 200);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sample_under_any_other_format_is_read_or_refused(string name) =>
        Assert.All(FileFormats.ByName.Values, format =>
            Assert.True(
                Record.Exception(() =>
                    Read(TextOf(name), new ReadOptions { Format = format })) is null or BadFileException, format.Name));

    [Fact]
    public void The_summary_counts_what_is_unknown_and_says_what_stands_in()
    {
        var draft = Read(TextOf("zoo.gml"));

        Assert.Equal(["file, line 10: dropped a self-loop at \"2\""], draft.Warnings);
        Assert.Equal(
            [
                "No coordinates for 1 node: the position stays unknown.",
                "No demand for 3 nodes: 1 stands in.",
                "No cost for 2 links: the great-circle distance in km stands in.",
                "No cost or length for 1 link: 1 stands in.",
                "No capacity for 2 links: unlimited stands in.",
                "No delay for 3 links: the cost stands in.",
            ],
            DraftSummary.Details(draft).Where(line => line.StartsWith("No ", StringComparison.Ordinal)));
    }

    [Fact]
    public void Gzip_of_several_members_is_read_and_gzip_cut_short_is_refused()
    {
        var packed = Packed(string.Concat(Enumerable.Range(0, 300).Select(node => $"{node} {node * 7919 + 1}\n")));

        Assert.Equal(301, Read([.. packed, .. Packed("x y\n")]).Links.Count);
        Assert.All(Enumerable.Range(2, packed.Length - 2), length =>
            Assert.Contains("cut short", Assert.Throws<BadFileException>(() => Read(packed[..length])).Message));
    }

    private static string TextOf(string name) => File.ReadAllText(Path.Combine(Folder, name));

    private static byte[] Packed(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }
}
