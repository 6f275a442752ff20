using System.Text.Json;
using System.Text.RegularExpressions;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Rpcs;

namespace NetDaemon.Server.Credentials;

/// <summary>
/// `TOKEN read|write|admin [NETWORK…] [node=ID] [name=WORD]`. No error quotes a word, since any of them could be a
/// token in the wrong place.
/// </summary>
internal sealed partial record TokenLine(string Token, Right Right, IReadOnlyCollection<string> Networks, string? Node)
{
    private const string NodePrefix = "node=";
    private const string NamePrefix = "name=";

    public string? Name { get; private init; }

    /// <summary>Null for a blank line or a comment. Throws a <see cref="FormatException"/>.</summary>
    public static TokenLine? Parse(string line)
    {
        var words = Words().Matches(line).Select(word => word.Value).TakeWhile(word => word[0] != '#').ToList();
        if (words.Count == 0)
        {
            return null;
        }

        if (words[0].ContainsAnyExceptInRange('!', '~'))
        {
            throw new FormatException("the token must be printable ASCII, as it travels in a header");
        }

        var right = words.ElementAtOrDefault(1) switch
        {
            "read" => Right.Read,
            "write" => Right.Write,
            "admin" => Right.Admin,
            _ => throw new FormatException("the second word must be read, write or admin"),
        };
        var name = TakeName(words);
        var node = words[^1].StartsWith(NodePrefix, StringComparison.Ordinal) ? NodeOf(words[^1]) : null;
        var networks = words[2..(node is null ? ^0 : ^1)];
        if (networks.FindIndex(network => !Require.IsName(network)) is >= 0 and var index)
        {
            throw new FormatException(
                $"word {index + 3} is neither a network's name nor, at the end, node=ID or name=WORD");
        }

        return node is null || (right != Right.Admin && networks.Count > 0)
            ? new TokenLine(words[0], right, networks, node) { Name = name }
            : throw new FormatException("a node's token is for read or write, and names at least one network");
    }

    /// <summary>Takes the name out of the words. It may stand on either side of the node.</summary>
    private static string? TakeName(List<string> words)
    {
        var index = words.Count - (words[^1].StartsWith(NodePrefix, StringComparison.Ordinal) ? 2 : 1);
        if (!words[index].StartsWith(NamePrefix, StringComparison.Ordinal))
        {
            return null;
        }

        var name = words[index][NamePrefix.Length..];
        words.RemoveAt(index);
        try
        {
            Require.Id("name", name);
        }
        catch (RejectedException)
        {
            throw new FormatException($"{NamePrefix} takes a word of 1 to {Require.IdBytes} bytes");
        }

        return name != Caller.UpkeepName ? name : throw new FormatException("that name is the daemon's own");
    }

    private static string NodeOf(string word)
    {
        try
        {
            var given = word[NodePrefix.Length..];
            var node = given.StartsWith('"') ? JsonElement.Parse(given).GetString()! : given;
            Require.Id("node", node);
            return node;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or RejectedException)
        {
            throw new FormatException($"{NodePrefix} takes a node's id, as it is or as a JSON string");
        }
    }

    [GeneratedRegex("""node="([^"\\]|\\.)*"(?!\S)|\S+""", RegexOptions.ExplicitCapture)]
    private static partial Regex Words();
}
