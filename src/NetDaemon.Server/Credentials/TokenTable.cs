using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using NetDaemon.Server.Rpcs;

namespace NetDaemon.Server.Credentials;

/// <summary>
/// The callers of a tokens file. Tokens are looked up by their SHA-256 digests, so the time that it takes says nothing
/// of how near a guess came.
/// </summary>
internal sealed class TokenTable
{
    private const string Scheme = "Bearer ";

    private readonly Dictionary<byte[], Caller> _callers = new(new FixedTimeComparer());

    public int Count => _callers.Count;

    public static ReloadedFile<TokenTable> Watch(string path) =>
        new([path], (textOf, before) => Parse(path, textOf(path), before));

    /// <summary>Null where the request carries no bearer token, or more than one.</summary>
    public static byte[]? DigestOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? DigestOf(header[Scheme.Length..].Trim())
            : null;

    public Caller? Find(byte[] digest) => _callers.GetValueOrDefault(digest);

    private static byte[] DigestOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static TokenTable Parse(string path, string text, TokenTable? before)
    {
        if (text.Length == 0)
        {
            throw new AccessFileException($"The tokens file {path} is empty; to admit nobody, leave a comment in it.");
        }

        var (table, lines) = (new TokenTable(), text.ReplaceLineEndings("\n").Split('\n'));
        for (var index = 0; index < lines.Length; index++)
        {
            try
            {
                if (TokenLine.Parse(lines[index]) is { } line)
                {
                    table.Add(line, index == lines.Length - 1 ? before : null);
                }
            }
            catch (FormatException error)
            {
                throw new AccessFileException($"The tokens file {path}, line {index + 1}: {error.Message}.");
            }
        }

        return table;
    }

    /// <param name="beforeCut">The table before, where the line has no end and so may have been cut short.</param>
    private void Add(TokenLine line, TokenTable? beforeCut)
    {
        var digest = DigestOf(line.Token);
        var caller = Find(digest) ?? new Caller(Right.None, [], line.Node);
        if (caller.Node != line.Node)
        {
            throw new FormatException("an earlier line has the same token, and differs in its node");
        }

        if (caller.Name is not null && line.Name is not null && caller.Name != line.Name)
        {
            throw new FormatException("an earlier line has the same token, and differs in its name");
        }

        // What is cut from a line is what confines its token.
        if (beforeCut?.Find(digest) is { } was && was.MaySomewhere(line.Right)
            && ((was.Node is not null && was.Node != line.Node)
                || (line.Networks.Count == 0 && was.Everywhere == Right.None)))
        {
            throw new FormatException("it has no line end and lifts a token's bounds, so it may be cut short");
        }

        _callers[digest] = caller.Granted(line.Right, line.Networks) with { Name = line.Name ?? caller.Name };
    }

    private sealed class FixedTimeComparer : IEqualityComparer<byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => CryptographicOperations.FixedTimeEquals(x, y);

        public int GetHashCode(byte[] digest) => HashCode.Combine(BitConverter.ToInt64(digest));
    }
}
