using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;

namespace NetDaemon.Server.Web.Api;

/// <summary>The comment above each declaration in the protos. It relies on the layout of `buf format`.</summary>
internal sealed partial class ProtoComments
{
    private const string Package = "netd.v1";

    private readonly Dictionary<string, string> _byName = [];

    public ProtoComments()
    {
        var assembly = typeof(ProtoComments).Assembly;
        foreach (var name in assembly.GetManifestResourceNames())
        {
            if (name.EndsWith(".proto", StringComparison.Ordinal))
            {
                using var file = new StreamReader(assembly.GetManifestResourceStream(name)!);
                Read(file);
            }
        }
    }

    public string? this[IDescriptor declaration] => _byName.GetValueOrDefault(declaration.FullName);

    [GeneratedRegex(@"^(?:message|enum|service) (?<outer>\w+)|^ +rpc (?<inner>\w+)|^ .*?(?<inner>\w+) = \d+")]
    private static partial Regex Declaration();

    private void Read(StreamReader file)
    {
        var (outer, comment) = ("", new List<string>());
        while (file.ReadLine() is { } line)
        {
            if (line.TrimStart() is ['/', '/', .. var words])
            {
                comment.Add(words.Trim());
                continue;
            }

            if (Declaration().Match(line) is { Success: true, Groups: var groups })
            {
                outer = groups["outer"].Success ? $"{Package}.{groups["outer"]}" : outer;
                if (comment.Count > 0)
                {
                    _byName[groups["inner"].Success ? $"{outer}.{groups["inner"]}" : outer] = string.Join(' ', comment);
                }
            }

            comment.Clear();
        }
    }
}
