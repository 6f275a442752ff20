using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Reading;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Reading;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>StateService. The writer only lends a fork, and each page is made beside it.</summary>
internal sealed class StateEndpoint(NetworkRegistry networks, LongWork longWork, OpenListings open)
    : StateService.StateServiceBase
{
    private const uint DefaultPageSize = 1000;
    private const int PageBytes = 1 << 20;

    public override Task<ListNodesResponse> ListNodes(ListNodesRequest request, ServerCallContext context) =>
        PageAsync<ListNodesResponse>(request, _ => false, fork => Listings.Of(request, fork), context);

    public override Task<ListLinksResponse> ListLinks(ListLinksRequest request, ServerCallContext context) =>
        PageAsync<ListLinksResponse>(request, _ => false, fork => Listings.Of(request, fork), context);

    public override Task<ListTreesResponse> ListTrees(ListTreesRequest request, ServerCallContext context)
    {
        var names = request.Names.ToHashSet();
        return PageAsync<ListTreesResponse>(
            request, name => names.Count == 0 || names.Contains(name), fork => Listings.Of(request, fork), context);
    }

    public override Task<ListPlacementsResponse> ListPlacements(
        ListPlacementsRequest request, ServerCallContext context) =>
        PageAsync<ListPlacementsResponse>(request, request.Tree.Equals, fork => Listings.Of(request, fork), context);

    public override Task<WayToRootResponse> WayToRoot(WayToRootRequest request, ServerCallContext context) =>
        PageAsync<WayToRootResponse>(request, request.Tree.Equals, fork => Listings.Of(request, fork), context);

    public override Task<ListDownResponse> ListDown(ListDownRequest request, ServerCallContext context) =>
        PageAsync<ListDownResponse>(request, _ => false, Listings.OfWhatIsDown, context);

    public override async Task<ReadLogResponse> ReadLog(ReadLogRequest request, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        var fork = await host.ForkAsync(_ => false, context.CancellationToken);
        var history = host.Header.HistoryOfCursors;
        var from = PageToken.Parse(request.PageToken, history) ?? new(history, fork.Revision, request.AfterRevision);
        var page = new LogPage(host, networks.Context.Journal, new LogFilter(request, fork.Topology));
        return await longWork.RunAsync(context, cancellation => page.Read(from, cancellation));
    }

    private static IFieldAccessor Field(IMessage message, string name) =>
        message.Descriptor.FindFieldByName(name).Accessor;

    private static T Take<T>(IMessage request, string name)
    {
        var value = (T)Field(request, name).GetValue(request);
        Field(request, name).Clear(request);
        return value;
    }

    /// <summary>Each item goes in the page's list of its type.</summary>
    private static TPage Fill<TPage>(Listing listing, PageToken start, uint size)
        where TPage : IMessage, new()
    {
        var (page, next) = (new TPage(), (int)Math.Min(start.Done, (ulong)listing.Count));
        var lists = page.Descriptor.Fields.InDeclarationOrder().Where(field => field.IsRepeated)
            .ToDictionary(field => field.MessageType, field => (IList)field.Accessor.GetValue(page));
        for (var (count, bytes) = (0, 0); next < listing.Count && count < size && bytes < PageBytes; count++)
        {
            var item = listing.ItemAt(next++);
            lists[item.Descriptor].Add(item);
            bytes += CodedOutputStream.ComputeMessageSize(item);
        }

        var token = next < listing.Count ? (start with { Done = (ulong)next }).ToString() : "";
        Field(page, "revision").SetValue(page, start.Revision);
        Field(page, "total").SetValue(page, (uint)listing.Count);
        Field(page, "next_page_token").SetValue(page, token);
        return page;
    }

    /// <summary>The requests of all lists name their paging alike, and so do the answers.</summary>
    private async Task<TPage> PageAsync<TPage>(
        IMessage request, Func<string, bool> wantedTrees, Func<NetworkState, Listing> list, ServerCallContext context)
        where TPage : IMessage, new()
    {
        var host = networks.Get((string)Field(request, "network").GetValue(request));
        var history = host.Header.HistoryOfCursors;

        // What is left of the request then is the same for every page, and tells its list from others.
        var (token, size) = (Take<string>(request, "page_token"), Take<uint>(request, "page_size"));
        var given = PageToken.Parse(token, history);
        var held = given is null ? null : open.Find((history, given.Value.Revision, request));
        var fork = held is null ? await host.ForkAsync(wantedTrees, context.CancellationToken) : null;
        var from = given ?? new PageToken(history, fork!.Revision);
        if (fork is not null && fork.Revision != from.Revision)
        {
            throw RejectedException.Because(StatusCode.Aborted, "page_token", token,
                $"this daemon does not hold that list at revision {from.Revision}; start again from the first page");
        }

        return await longWork.RunAsync(context, _ =>
        {
            var listing = held ?? list(fork!);
            var page = Fill<TPage>(listing, from, size == 0 ? DefaultPageSize : size);
            if (Field(page, "next_page_token").GetValue(page) is not "")
            {
                open.Keep((history, from.Revision, request), listing);
            }

            return page;
        });
    }
}
