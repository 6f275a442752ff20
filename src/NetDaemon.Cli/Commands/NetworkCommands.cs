using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands;

internal static class NetworkCommands
{
    private static readonly Option<string> GeometryOption =
        new Option<string>("--geometry")
        { Description = "On the sphere, x is longitude and y latitude [default: plane]" }
            .AcceptOnlyFromAmong("plane", "sphere");

    private static readonly Argument<string> Name = new("NAME") { Description = "The network's name" };
    private static readonly Option<bool> Mesh =
        new("--mesh") { Description = "Any two nodes have a link that costs their distance" };

    public static Command Create() => new("network", "Create, list and delete networks")
    {
        new Command("create", "Create an empty network") { Name, Mesh, GeometryOption }.OnDaemon(CreateAsync),
        new Command("list", "List the networks").OnDaemon(ListAsync),
        new Command("delete", "Delete a network and its history") { Name }.OnDaemon(async call =>
        {
            var request = new DeleteNetworkRequest { Name = call.Value(Name) };
            var response = await call.Daemon.Networks.DeleteNetworkAsync(request, cancellationToken: call.Cancellation);
            call.Print(response, () => Console.WriteLine($"Deleted network {request.Name}."));
        }),
    };

    private static async Task CreateAsync(Call call)
    {
        var geometry = call.Value(GeometryOption) == "sphere" ? Geometry.Sphere : Geometry.Plane;
        var request = new CreateNetworkRequest
        {
            Network = new Network { Name = call.Value(Name), Mesh = call.Value(Mesh), Geometry = geometry },
        };
        var created = await call.Daemon.Networks.CreateNetworkAsync(request, cancellationToken: call.Cancellation);
        call.Print(created.Status, () => Console.WriteLine($"Created network {created.Status.Network.Name}."));
    }

    private static async Task ListAsync(Call call)
    {
        var response = await call.Daemon.Networks.ListNetworksAsync(
            new ListNetworksRequest(), cancellationToken: call.Cancellation);
        call.Print(response, () => Table.Print(
            ["NETWORK", "GEOMETRY", "MESH", "REVISION", "NODES", "LINKS", "TREES"],
            response.Networks.Select(status => new[]
            {
                status.Network.Name, ValueText.GeometryOf(status.Network), status.Network.Mesh ? "yes" : "no",
                $"{status.Cursor.Revision}", $"{status.Nodes}", $"{status.Links}",
                status.Trees.Count <= 5 ? string.Join(", ", status.Trees.Keys) : Text.Count(status.Trees.Count, "tree"),
            })));
    }
}
