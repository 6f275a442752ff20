using System.CommandLine;
using System.CommandLine.Parsing;
using NetDaemon.Cli.Common;
using NetDaemon.Server.Settings;
using NetDaemon.Storage.Etcd;
using static NetDaemon.Cli.Common.Values;

namespace NetDaemon.Cli.Commands.Serve;

/// <summary>How to reach etcd, and how a daemon takes part in the cluster there.</summary>
internal static class EtcdFlags
{
    private static readonly Option<string> Etcd =
        TextOption("--etcd", "URL,…", "Keep the networks in this etcd, and not in a data folder");

    private static readonly Option<string> Prefix = TextOption(
        "--etcd-prefix", "TEXT", $"Lets several daemon clusters share an etcd [default: {EtcdOptions.DefaultPrefix}]");

    private static readonly Option<string> Ca =
        FileOption("--etcd-ca", "The authorities of etcd's certificates [default: the system's]");

    private static readonly Option<string> Certificate =
        FileOption("--etcd-cert", "A PEM certificate to show to etcd");

    private static readonly Option<string> Key =
        FileOption("--etcd-key", "Its key, unless that is in --etcd-cert");

    private static readonly Option<string> User = TextOption("--etcd-user", "NAME", "The user to sign in to etcd as");
    private static readonly Option<string> Password =
        FileOption("--etcd-password-file", "Its first line is that user's password");

    private static readonly Option<bool> NoCompaction =
        new("--etcd-no-compaction") { Description = "Leave it to others to compact etcd" };

    private static readonly Option<long?> History = LimitFlags.CountOption(
        "--etcd-history", "Seconds of etcd's history that compaction keeps, unless etcd's quota is near",
        (long)new EtcdOptions([]).History!.Value.TotalSeconds, largest: 86_400);

    private static readonly Option<long?> Lease = LimitFlags.CountOption(
        "--etcd-lease", "Seconds of silence after which a daemon loses its networks",
        new EtcdOptions([]).LeaseSeconds, largest: 3600);

    private static readonly Option<string> Advertise = TextOption(
        "--advertise", "HOST:PORT", "Where the other daemons on etcd reach this one [default: as --listen]");

    /// <summary>For any command that opens the journal.</summary>
    public static Option[] All => [Etcd, Prefix, Ca, Certificate, Key, User, Password, NoCompaction];

    public static Option[] ForDaemon => [.. All, History, Lease, Advertise];

    /// <summary>Null without --etcd.</summary>
    public static ClusterOptions? Read(ParseResult parsed)
    {
        if (Array.Find(ForDaemon, flag => parsed.GetResult(flag)?.Tokens is [{ Value: "" }]) is { } empty)
        {
            throw new UsageException($"{empty.Name} is empty.");
        }

        Array.ForEach(ForDaemon, flag => Needs(flag, Etcd));
        if (parsed.GetValue(Etcd) is not { } urls)
        {
            return null;
        }

        if (parsed.CommandResult.Children.OfType<OptionResult>()
            .Any(flag => flag is { Option.Name: "--data", Implicit: false }))
        {
            throw new UsageException("--data and --etcd exclude each other: with --etcd there is no data folder.");
        }

        if (parsed.GetValue(NoCompaction) && parsed.Has(History))
        {
            throw new UsageException($"{History.Name} and {NoCompaction.Name} exclude each other.");
        }

        Needs(Key, Certificate);
        Needs(User, Password);
        Needs(Password, User);
        var etcd = new EtcdOptions(Array.ConvertAll(urls.Split(',', StringSplitOptions.TrimEntries), EndpointOf));
        if (Array.Find([Ca, Certificate], parsed.Has) is { } tls && etcd.Endpoints.Any(url => url.Scheme != "https"))
        {
            throw new UsageException($"{tls.Name} needs every address of --etcd to start with https://.");
        }

        return new ClusterOptions(etcd with
        {
            Prefix = parsed.GetValue(Prefix) is not { } prefix ? etcd.Prefix
                : !prefix.Contains(':') ? prefix
                : throw new UsageException($"--etcd-prefix \"{prefix}\" must not hold a colon."),
            Tls = new EtcdTls(parsed.GetValue(Ca), parsed.GetValue(Certificate), parsed.GetValue(Key)).Current,
            User = parsed.GetValue(User) is { } user ? (user, PasswordIn(parsed.GetValue(Password)!)) : null,
            LeaseSeconds = (int?)parsed.GetValue(Lease) ?? etcd.LeaseSeconds,
            History = parsed.GetValue(NoCompaction) ? null
                : parsed.GetValue(History) is { } seconds ? TimeSpan.FromSeconds(seconds)
                : etcd.History,
        })
        { Advertise = parsed.GetValue(Advertise) is { } address ? Advertised(address) : null };

        void Needs(Option flag, Option other)
        {
            if (parsed.Has(flag) && !parsed.Has(other))
            {
                throw new UsageException($"{flag.Name} needs {other.Name}.");
            }
        }
    }

    private static Uri? AddressOf(string text) => Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "", Fragment: "" } ? url : null;

    private static Uri EndpointOf(string text) =>
        AddressOf(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}")
        ?? throw new UsageException($"--etcd \"{text}\" is not an address like http://127.0.0.1:2379.");

    private static string Advertised(string text) =>
        AddressOf($"http://{text}") is { Host: not ("0.0.0.0" or "[::]") } url
        && text.EndsWith($":{url.Port}", StringComparison.Ordinal)
            ? text
            : throw new UsageException($"--advertise \"{text}\" is not a HOST:PORT that others can reach.");

    private static string PasswordIn(string path) =>
        File.ReadLines(Paths.ExistingFile(path)).FirstOrDefault() is { Length: > 0 } password
            ? password
            : throw new FailureException($"{path} holds no password.");
}
