using System.Threading.Channels;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Drivers;

internal sealed class DotnetLibrary : Library
{
    // As it was built with these tests, in the same configuration.
    public override string[] Example =>
    [
        "dotnet",
        AppContext.BaseDirectory.Replace("tests/NetDaemon.Clients.Tests", "clients/dotnet/Example") + "Example.dll",
    ];

    public override async Task DriveAsync(
        DriverOptions options, ChannelReader<string> commands, Action<string> reply, CancellationToken ending)
    {
        using var client = new NetdClient(options.Addresses, new NetdClientOptions
        {
            Patience = TimeSpan.FromSeconds(options.PatienceSeconds),
            Silence = TimeSpan.FromSeconds(options.SilenceSeconds),
            Token = options.Identity.Token,
            CaFile = options.Identity.Ca,
            CertificateFile = options.Identity.Certificate,
            KeyFile = options.Identity.Key,
        });
        Writer? writer = null;
        Client.Mirror? last = null;
        await foreach (var words in commands.ReadAllAsync(ending).Select(command => command.Split(' ')))
        {
            var (id, rpc, bytes) = (words[0], words[1], Convert.FromBase64String(words[2]));
            if (rpc == "Apply")
            {
                var request = ApplyRequest.Parser.ParseFrom(bytes);
                writer ??= client.CreateWriter(request.Network, options.Window, ending);
                var answer = await writer.SendAsync(request, ending);
                _ = ReplyAsync(id, async () => await answer);
            }
            else
            {
                _ = ReplyAsync(id, async () => rpc switch
                {
                    "Watch" => await WatchAsync(id, bytes),
                    "Pause" => await PauseAsync(client.CreateMirror(WatchRequest.Parser.ParseFrom(bytes))),
                    "Children" or "Way" => Ask(last!, rpc, WayToRootRequest.Parser.ParseFrom(bytes)),
                    "Hurry" => await HurryAsync(client, CapacityRequest.Parser.ParseFrom(bytes)),
                    "Close" => Close(client),
                    _ => await CallAsync(client, rpc, bytes),
                });
            }
        }

        async Task<IMessage> WatchAsync(string id, byte[] request)
        {
            var mirror = last = client.CreateMirror(WatchRequest.Parser.ParseFrom(request));
            await foreach (var update in mirror.FollowAsync(cancellation: ending))
            {
                var trees = mirror.Trees.Values.Select(tree =>
                    new TreeDelta { Spec = tree.Spec, Summary = tree.Summary, Changes = { tree.Placements.Values } });
                var held = new Update { Revision = mirror.Cursor!.Revision, Reset = update.Reset, Trees = { trees } };
                Reply(id, "ok", new Update(held) { OwnLinks = mirror.OwnLinks });
            }

            throw new InvalidOperationException("A watch has no end.");
        }

        async Task ReplyAsync(string id, Func<Task<IMessage>> work)
        {
            try
            {
                Reply(id, "ok", await work());
            }
            catch (Exception error)
            {
                var status = (error as RpcException)?.Status ?? new Status(StatusCode.Unknown, error.ToString());
                var details = new Rejection { Code = (int)status.StatusCode, Message = status.Detail };
                if (error is RejectionException { EventIndex: { } index })
                {
                    details.EventIndex = (uint)index;
                }

                Reply(id, error.GetType().Name.Replace("Exception", "", StringComparison.Ordinal), details);
            }
        }

        void Reply(string id, string word, IMessage message) =>
            reply($"{id} {word} {message.ToByteString().ToBase64()}");
    }

    private static async Task<IMessage> PauseAsync(Client.Mirror mirror)
    {
        var updates = mirror.FollowAsync().GetAsyncEnumerator();
        await updates.MoveNextAsync();
        return updates.Current;
    }

    private static WayToRootResponse Ask(Client.Mirror mirror, string question, WayToRootRequest about)
    {
        var tree = mirror.Trees[about.Tree];
        return new() { Placements = { question == "Way" ? tree.WayToRoot(about.Node) : tree.Children(about.Node) } };
    }

    private static async Task<IMessage> HurryAsync(NetdClient client, CapacityRequest request)
    {
        using var timeout = new CancellationTokenSource(100);
        try
        {
            return await client.Queries.CapacityAsync(request, cancellationToken: timeout.Token);
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException();
        }
    }

    private static Update Close(NetdClient client)
    {
        client.Dispose();
        return new();
    }

    private static async Task<IMessage> CallAsync(NetdClient client, string rpc, byte[] request)
    {
        return rpc switch
        {
            "CreateNetwork" => await client.Networks.CreateNetworkAsync(As<CreateNetworkRequest>()),
            "ListNetworks" => await client.Networks.ListNetworksAsync(new()),
            "Preview" => await client.Networks.PreviewAsync(As<PreviewRequest>()),
            "Capacity" => await client.Queries.CapacityAsync(As<CapacityRequest>()),
            "Clearance" => await client.Queries.ClearanceAsync(As<ClearanceRequest>()),
            "Replay" => await client.Queries.ReplayAsync(As<ReplayRequest>()),
            "LinkUse" => await client.Queries.LinkUseAsync(As<LinkUseRequest>()),
            "WeakPoints" => await client.Queries.WeakPointsAsync(As<WeakPointsRequest>()),
            "ComputeTree" => await client.ComputeTreeAsync(As<ComputeTreeRequest>()),
            "BestPath" => await client.Routes.BestPathAsync(As<BestPathRequest>()),
            "ParetoPaths" => await client.Routes.ParetoPathsAsync(As<ParetoPathsRequest>()),
            "NonlinearPath" => await client.Routes.NonlinearPathAsync(As<NonlinearPathRequest>()),
            "OrderedRoute" => await client.Routes.OrderedRouteAsync(As<OrderedRouteRequest>()),
            "AwaitInstalled" => await client.Agents.AwaitInstalledAsync(As<AwaitInstalledRequest>()),
            _ => throw new ArgumentException(rpc),
        };

        T As<T>() where T : IMessage<T>, new() => new MessageParser<T>(() => new T()).ParseFrom(request);
    }
}
