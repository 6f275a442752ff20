using System.Collections.Concurrent;
using Grpc.Core;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

/// <summary>A daemon with tokens. Each token is a secret prefix and a word that says what it is for.</summary>
public sealed class GuardedDaemon : IAsyncLifetime
{
    public const string Secret = "s3cr3t-";

    public const string Tokens = $"""
        # For all networks
        {Secret}admin admin
        {Secret}write write   # a comment
        {Secret}read	read

        {Secret}own-admin admin own own.2
        {Secret}own-write write own
        {Secret}own-read read own
        {Secret}other-admin admin other
        {Secret}mixed read seen
        {Secret}mixed write written
        {Secret}node write own routers node=a
        {Secret}flooder write flood node=f
        {Secret}odd-node read routers node="b \"c\" #"

        """;

    private readonly ConcurrentDictionary<string, DaemonClient> _clients = new();

    internal TemporaryFolder Folder { get; } = new();

    internal DaemonProcess Process { get; private set; } = null!;

    internal DaemonClient Admin => As("admin");

    public async ValueTask InitializeAsync() =>
        Process = await DaemonProcess.StartAsync("--tokens", Folder.Write("tokens", Tokens));

    public async ValueTask DisposeAsync()
    {
        _clients.Values.ToList().ForEach(client => client.Dispose());
        await Process.DisposeAsync();
        Folder.Dispose();
    }

    internal static async Task<Status> StatusOfAsync(Func<Task> call)
    {
        try
        {
            await call();
            return Status.DefaultSuccess;
        }
        catch (RpcException error)
        {
            return error.Status;
        }
    }

    internal DaemonClient As(string word) =>
        _clients.GetOrAdd(word, _ => new Identity(Secret + word).Connect(Process.Address));
}
