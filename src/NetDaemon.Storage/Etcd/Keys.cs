using System.Globalization;
using Google.Protobuf;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Where everything is. A name that ends in a slash is a folder: the keys that start with it. Numbers have a fixed
/// width, so that keys sort as they do, and names are escaped, so that they hold no slash.
/// </summary>
internal sealed class Keys(string prefix)
{
    public string Format { get; } = $"{prefix}:format";

    public string Members { get; } = $"{prefix}:members/";

    public string Names { get; } = $"{prefix}:names/";

    public string Heads { get; } = $"{prefix}:heads/";

    /// <summary>What the daemons' watches cover.</summary>
    public string Watched { get; } = $"{prefix}:watched/";

    /// <summary>Every transaction that puts a key ends by putting this, so its version counts them.</summary>
    public string Clock { get; } = $"{prefix}:watched/clock";

    public string Networks { get; } = $"{prefix}:watched/networks/";

    /// <summary>Among the networks, but none of them; see <see cref="ClusterFormat"/>.</summary>
    public string Fence { get; } = $"{prefix}:watched/networks/fence";

    public string Owners { get; } = $"{prefix}:watched/owners/";

    public string Logs { get; } = $"{prefix}:watched/log/";

    /// <summary>The histories of no network: each with the member that is loading it, or empty for rubbish.</summary>
    public string Loose { get; } = $"{prefix}:watched/loose/";

    public static string In(string folder, string name) => folder + Uri.EscapeDataString(name);

    public static string At(string folder, ulong number) =>
        folder + number.ToString("D20", CultureInfo.InvariantCulture);

    /// <summary>The first name in a key after its folder.</summary>
    public static string NameIn(string folder, ByteString key) =>
        Uri.UnescapeDataString(key.ToStringUtf8()[folder.Length..].Split('/')[0]);

    public static ulong NumberIn(string folder, ByteString key) =>
        ulong.Parse(NameIn(folder, key), CultureInfo.InvariantCulture);

    /// <summary>The first key that is past a folder.</summary>
    public static string End(string folder) => folder[..^1] + (char)('/' + 1);

    public string Name(string network) => In(Names, network);

    public string Log(string history) => In(Logs, history) + '/';

    public string LargeCommits(string history) => In($"{prefix}:commits/", history) + '/';

    public string Snapshots(string history) => In($"{prefix}:snapshots/", history) + '/';

    /// <summary>All that hold a network's commits and snapshots, each under its revision.</summary>
    public string[] DataFolders(string history) => [Log(history), LargeCommits(history), Snapshots(history)];
}
