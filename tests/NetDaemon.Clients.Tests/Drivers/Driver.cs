using System.Collections.Concurrent;
using System.Threading.Channels;
using Google.Protobuf;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Drivers;

internal sealed record DriverOptions(int PatienceSeconds, int SilenceSeconds, int Window, Uri[] Addresses)
{
    public Identity Identity { get; init; } = new();
}

/// <summary>A library's error, by the name of its class less "Error" or "Exception".</summary>
internal sealed class DriverException(string kind, Rejection details) : Exception($"{kind}: {details.Message}")
{
    public string Kind { get; } = kind;

    public Rejection Details { get; } = details;
}

/// <summary>
/// Works one library by lines of `ID WORD BASE64`. A command's word is the name of an RPC, and a reply's is "ok" or
/// the kind of error. A watch replies at each update, with all that the mirror then holds. The other words:
/// `Pause` is a watch that asks for no second update, `Hurry` a query with a time-out of 0.1 s, `Close` closes the
/// client, and `Children` and `Way` ask the last mirror.
/// </summary>
internal sealed class Driver : IDisposable
{
    private readonly Channel<string> _commands = Channel.CreateUnbounded<string>();
    private readonly ConcurrentDictionary<int, Channel<(string Word, byte[] Message)>> _replies = [];
    private readonly CancellationTokenSource _ending = new();
    private readonly Task _running;

    public Driver(Library library, DriverOptions options) =>
        _running = Task.Run(() => library.DriveAsync(options, _commands.Reader, Receive, _ending.Token));

    public Task<ApplyResponse> ApplyAsync(string network, params Event[] events) =>
        CallAsync(Make.Request(network, events), ApplyResponse.Parser);

    public Task<T> CallAsync<T>(IMessage request, MessageParser<T> parser)
        where T : IMessage<T> => ReadAsync(Send(request), parser);

    public Task<T> CommandAsync<T>(string word, IMessage request, MessageParser<T> parser)
        where T : IMessage<T> => ReadAsync(Send(request, word), parser);

    /// <summary>The function gives the mirror's state at its next update.</summary>
    public Func<Task<Update>> Watch(WatchRequest request)
    {
        var id = Send(request);
        return () => ReadAsync(id, Update.Parser);
    }

    public void Dispose()
    {
        _ending.Cancel();
        _ending.Dispose();
    }

    private int Send(IMessage request, string? word = null)
    {
        var id = _replies.Count;
        _replies[id] = Channel.CreateUnbounded<(string, byte[])>();
        _commands.Writer.TryWrite(
            $"{id} {word ?? request.Descriptor.Name[..^"Request".Length]} {request.ToByteString().ToBase64()}");
        return id;
    }

    private void Receive(string line)
    {
        var words = line.Split(' ');
        _replies[int.Parse(words[0], null)].Writer.TryWrite((words[1], Convert.FromBase64String(words[2])));
    }

    private async Task<T> ReadAsync<T>(int id, MessageParser<T> parser)
        where T : IMessage<T>
    {
        var reply = _replies[id].Reader.ReadAsync().AsTask();
        await await Task.WhenAny(reply, _running).WaitAsync(Netd.Patience);
        var (word, message) = await reply;
        return word == "ok"
            ? parser.ParseFrom(message)
            : throw new DriverException(word, Rejection.Parser.ParseFrom(message));
    }
}
