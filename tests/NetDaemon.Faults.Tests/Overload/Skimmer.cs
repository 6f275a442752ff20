using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>A subscriber on its own connection that decodes only the last update of each message.</summary>
internal sealed class Skimmer : IDisposable
{
    private static readonly Method<WatchRequest, Update> Watch = new(
        MethodType.ServerStreaming,
        NetworkService.Descriptor.FullName,
        nameof(Watch),
        Marshallers.Create(request => request.ToByteArray(), WatchRequest.Parser.ParseFrom),
        Marshallers.Create(update => update.ToByteArray(), LastUpdateOf));

    private readonly DaemonClient _client;
    private readonly AsyncServerStreamingCall<Update> _call;

    public Skimmer(Uri address)
    {
        _client = new DaemonClient(address);
        _call = _client.Channel.CreateCallInvoker().AsyncServerStreamingCall(
            Watch, null, new(deadline: DaemonClient.Deadline), new() { Network = Flood.Network, IncludeEvents = true });
    }

    public async Task UntilAsync(ulong revision) =>
        Assert.True(await _call.ResponseStream.ReadAllAsync().AnyAsync(update => update.Revision == revision));

    public void Dispose()
    {
        _call.Dispose();
        _client.Dispose();
    }

    private static Update LastUpdateOf(byte[] response)
    {
        using var input = new CodedInputStream(response);
        var last = 0;
        for (; input.ReadTag() is not 0 and var tag; input.SkipLastField())
        {
            last = WireFormat.GetTagFieldNumber(tag) == WatchResponse.UpdatesFieldNumber ? (int)input.Position : last;
        }

        using var rest = new MemoryStream(response, last, response.Length - last);
        return Update.Parser.ParseDelimitedFrom(rest);
    }
}
