using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Access;

/// <summary>Calls each RPC in the descriptors with each kind of token, so that none can be left open.</summary>
public sealed class EveryRpcTests(GuardedDaemon daemon) : IClassFixture<GuardedDaemon>
{
    private static readonly string[] Tokens =
        ["admin", "write", "read", "own-admin", "own-write", "own-read", "other-admin", "node"];

    private static readonly Dictionary<string, MethodDescriptor> Methods = new[]
        {
            typeof(NetworkService).Assembly, typeof(Grpc.Reflection.V1.ServerReflection).Assembly,
        }
        .SelectMany(assembly => assembly.GetTypes())
        .Select(type => type.GetProperty("Descriptor")).Where(found => found?.PropertyType == typeof(ServiceDescriptor))
        .SelectMany(descriptor => ((ServiceDescriptor)descriptor!.GetValue(null)!).Methods)
        .ToDictionary(method => method.FullName);

    public static TheoryData<string> Names => [.. Methods.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task An_RPC_admits_only_the_tokens_that_have_its_right(string name)
    {
        var method = Methods[name];
        List<string> admitted = [];
        foreach (var token in Tokens)
        {
            var status = await CallAsync(daemon.As(token), method, "own");
            Assert.NotEqual(StatusCode.Unauthenticated, status.StatusCode);
            admitted.AddRange(status.StatusCode == StatusCode.PermissionDenied ? [] : [token]);
        }

        Assert.Equal(AdmittedTo(method), string.Join(' ', admitted));
        foreach (var stranger in new[] { daemon.Process.Client, daemon.As("unknown"), daemon.As("admi") })
        {
            var status = await CallAsync(stranger, method, "own");
            Assert.Equal(StatusCode.Unauthenticated, status.StatusCode);
            Assert.DoesNotContain(GuardedDaemon.Secret, status.Detail);
        }
    }

    [Fact]
    public async Task No_answer_tells_whether_another_s_network_exists()
    {
        var absent = await AnswersAsync();
        await daemon.Admin.CreateAsync("hidden");

        Assert.Equal(absent, await AnswersAsync());

        async Task<Status[]> AnswersAsync() =>
            await Task.WhenAll(Methods.Values.Select(method => CallAsync(daemon.As("other-admin"), method, "hidden")));
    }

    private static string AdmittedTo(MethodDescriptor method) => (method.Service.Name, method.Name) switch
    {
        ("ServerReflection", _) or (_, "ListNetworks") => string.Join(' ', Tokens),
        (_, "ClusterStatus") => "admin write read own-admin own-write own-read other-admin",
        (_, "CreateNetwork" or "LoadNetwork" or "DeleteNetwork") => "admin own-admin",
        (_, "Apply" or "ApplyOnce") => "admin write own-admin own-write node",
        (_, "Optimize" or "Report" or "AwaitTurn" or "UpdateNetwork" or "UpdateNetworkInParts") =>
            "admin write own-admin own-write",
        ("QueryService" or "RouteService" or "StateService", _)
            or (_, "Watch" or "Preview" or "ListAgents" or "AwaitInstalled") =>
            "admin write read own-admin own-write own-read",
        _ => "admin",
    };

    /// <summary>Sends a request that only names a network, and gives the first status or rejection.</summary>
    private static async Task<Status> CallAsync(DaemonClient client, MethodDescriptor method, string network)
    {
        var request = method.InputType.Parser.ParseFrom([]);
        var field = method.InputType.FindFieldByName("network") ?? method.InputType.FindFieldByName("name");
        field?.Accessor.SetValue(
            request, field.FieldType == FieldType.String ? network : new Network { Name = network });

        // On the wire, every kind of call is a pair of streams.
        using var call = client.Channel.CreateCallInvoker().AsyncDuplexStreamingCall(
            new Method<IMessage, IMessage>(
                MethodType.DuplexStreaming, method.Service.FullName, method.Name, Of(method.InputType),
                Of(method.OutputType)),
            null,
            new CallOptions(deadline: DaemonClient.Deadline));

        // A refusal may overtake the request, and the read tells of it.
        await Record.ExceptionAsync(SendAsync);
        return await GuardedDaemon.StatusOfAsync(async () =>
        {
            if (await call.ResponseStream.MoveNext()
                && call.ResponseStream.Current is ApplyResponse { Rejection: { } no })
            {
                throw new RpcException(new Status((StatusCode)no.Code, no.Message));
            }
        });

        async Task SendAsync()
        {
            await call.RequestStream.WriteAsync(request);
            await call.RequestStream.CompleteAsync();
        }

        static Marshaller<IMessage> Of(MessageDescriptor type) =>
            Marshallers.Create(message => message.ToByteArray(), bytes => type.Parser.ParseFrom(bytes));
    }
}
