using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Garbage;

/// <summary>Calls any method of the API with garbage, and notes where the daemon has no proper answer.</summary>
internal sealed class GarbageCaller(DaemonClient client, Random random)
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);

    private static readonly StatusCode[] Refusals =
    [
        StatusCode.InvalidArgument, StatusCode.NotFound, StatusCode.AlreadyExists, StatusCode.Aborted,
        StatusCode.FailedPrecondition, StatusCode.OutOfRange, StatusCode.ResourceExhausted,
    ];

    private readonly GarbageMessages _messages = new(random);

    /// <summary>Those of every service in the contracts, so that a new one is covered.</summary>
    public static MethodDescriptor[] Methods { get; } =
    [
        .. typeof(NetworkService).Assembly.GetTypes()
            .Select(type => type.IsNested ? null : type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .SelectMany(service => service.Methods)
            .OrderBy(method => method.FullName, StringComparer.Ordinal),
    ];

    public HashSet<string> Accepted { get; } = [];

    public List<string> Complaints { get; } = [];

    public async Task CallAsync(MethodDescriptor method)
    {
        var count = !method.IsClientStreaming ? 1 : method.IsServerStreaming ? 8 : random.Next(3);
        var requests = Enumerable.Range(0, count).Select(_ => _messages.Next(method.InputType))
            .Select(request => random.Next(30) == 0 ? _messages.Mangled(request) : request.ToByteArray()).ToList();

        // A watch never ends, and a request may ask for a long wait: these are left, as an impatient client would.
        var lingers = method.Name == "Watch" || requests.Exists(request => AsksToWait(Decoded(method, request)));
        var status = await SendAsync(method, requests, lingers ? TimeSpan.FromMilliseconds(30) : Netd.Patience / 2);
        if (status.StatusCode == StatusCode.OK || (lingers && status.StatusCode == StatusCode.Cancelled))
        {
            Accepted.Add(method.Name);
        }
        else if (!Refusals.Contains(status.StatusCode))
        {
            var shown = requests.Select(bytes => Decoded(method, bytes)?.ToString() ?? Convert.ToHexString(bytes));
            Complaints.Add($"{method.Name} ended with {status}, for {string.Join(' ', shown.Select(Shortened))}");
        }
    }

    private static string Shortened(string text) => text[..Math.Min(text.Length, 3000)];

    private static bool AsksToWait(IMessage? request) =>
        request?.Descriptor.FindFieldByName("seconds")?.Accessor.GetValue(request) is 0.0 or double and > 0.01;

    private static IMessage? Decoded(MethodDescriptor method, byte[] request)
    {
        try
        {
            return method.InputType.Parser.ParseFrom(request);
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }

    private async Task<Status> SendAsync(MethodDescriptor method, List<byte[]> requests, TimeSpan patience)
    {
        // On the wire, every kind of call is a stream each way.
        var any = new Method<byte[], byte[]>(
            MethodType.DuplexStreaming, method.Service.FullName, method.Name, Bytes, Bytes);
        using var leaving = new CancellationTokenSource(patience);
        using var call = client.Channel.CreateCallInvoker()
            .AsyncDuplexStreamingCall(any, null, new CallOptions(cancellationToken: leaving.Token));
        var sending = Task.Run(async () =>
        {
            foreach (var request in requests)
            {
                await call.RequestStream.WriteAsync(request);
            }

            await call.RequestStream.CompleteAsync();
        });
        try
        {
            await call.ResponseStream.ReadAllAsync().CountAsync();
            return Status.DefaultSuccess;
        }
        catch (RpcException error)
        {
            return error.Status;
        }
        finally
        {
            // An early refusal fails the sending too, or leaves it waiting for ever for room in the HTTP/2 window.
            await sending.WaitAsync(TimeSpan.FromSeconds(5)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
