using System.CommandLine;
using NetDaemon.Client;

namespace NetDaemon.Cli.Common;

/// <summary>What a command presents to a daemon. Each flag has a variable, which the help never shows.</summary>
internal static class CredentialFlags
{
    private static readonly Option<string> Token = new("--token")
    {
        Description = "The token; NETD_TOKEN keeps it out of the list of processes",
        HelpName = "TOKEN",
    };

    private static readonly Option<string> TokenFile = FileOption("--token-file", "A file that holds only the token");
    private static readonly Option<string> Ca = FileOption("--ca", "The authorities to trust for https, as PEM");
    private static readonly Option<string> Certificate = FileOption("--cert", "The client's certificate, as PEM");
    private static readonly Option<string> Key = FileOption("--key", "Its PEM key, unless that is in --cert");

    public static Option[] All => [Token, TokenFile, Ca, Certificate, Key];

    /// <summary>Options that a client for these addresses accepts.</summary>
    public static NetdClientOptions Read(ParseResult parsed, IEnumerable<Uri> addresses)
    {
        try
        {
            var (token, file) = TokenOf(parsed);
            var options = new NetdClientOptions
            {
                Token = token,
                TokenFile = file,
                CaFile = Existing(parsed.GetValue(Ca) ?? Variables.ValueOf(Ca)),
                CertificateFile = Existing(parsed.GetValue(Certificate) ?? Variables.ValueOf(Certificate)),
                KeyFile = Existing(parsed.GetValue(Key) ?? Variables.ValueOf(Key)),
            };
            _ = new Credentials(options, addresses);
            return options;
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    private static (string? Token, string? File) TokenOf(ParseResult parsed) =>
        parsed.GetValue(Token) is { } given ? (given, null)
        : parsed.GetValue(TokenFile) is { } named ? TokenIn(named)
        : Variables.ValueOf(Token) is { } set ? (set.Trim(), null)
        : Variables.ValueOf(TokenFile) is { } file ? TokenIn(file)
        : default;

    /// <summary>Also gives the file, unless it is a pipe, which can be read only once.</summary>
    private static (string Token, string? File) TokenIn(string file)
    {
        using var reader = File.OpenText(Paths.ExistingFile(file));
        return (reader.ReadToEnd().Trim(), reader.BaseStream.CanSeek ? file : null);
    }

    private static string? Existing(string? file) => file is null ? null : Paths.ExistingFile(file);

    private static Option<string> FileOption(string name, string description) =>
        Values.FileOption(name, $"{description}; or {Variables.NameOf(name)}");
}
