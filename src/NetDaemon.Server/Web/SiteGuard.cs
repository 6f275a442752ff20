using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Monitoring;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Web;

/// <summary>
/// Keeps other sites' pages out. The Host header stops a site that points its own name at this address (DNS
/// rebinding), and the Origin and Sec-Fetch-Site headers stop one that calls the address as it is.
/// </summary>
internal sealed class SiteGuard(DaemonOptions options)
{
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        + "connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly bool _isLoopback = IPAddress.IsLoopback((options.Http ?? options.Listen).Address);
    private readonly IReadOnlyList<HostString> _names = options.Web.Names;

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;

        // No page can send gRPC's content type to another site, and none speaks HTTP/2 without that site's certificate.
        if (Refusals.IsGrpc(request))
        {
            return next(context);
        }

        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Referrer-Policy"] = "same-origin";

        // Health holds no data, and is probed under any name.
        return !MonitoringSetup.IsHealth(request) && RefusalOf(request) is { } refusal
            ? JsonAnswer.RefuseAsync(context.Response, refusal)
            : next(context);
    }

    private static RejectedException Denied(string header, string value, string cause) =>
        RejectedException.Because(StatusCode.PermissionDenied, header, value, cause);

    private static bool IsSame(string? a, string? b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    /// <summary>A link on another site may open the page, which that site can neither read nor steer.</summary>
    private static bool FollowsLinkToPage(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Path == "/" && request.Headers["Sec-Fetch-Dest"] == "document";

    private RejectedException? RefusalOf(HttpRequest request)
    {
        const string Remedy = "`netd serve --http-name` adds a name";
        var host = request.Headers.Host.ToString();
        if (!IsOwn(new HostString(host).Host.TrimEnd('.')))
        {
            return Denied("Host", host, $"the daemon is not known by this name; {Remedy}");
        }

        if (request.Headers.Origin is { Count: > 0 } origin)
        {
            return IsOwnOrigin(origin.ToString(), host)
                ? null
                : Denied("Origin", origin.ToString(), $"another site's page may not call the daemon; {Remedy}");
        }

        var site = request.Headers["Sec-Fetch-Site"].ToString();
        return site is "" or "none" or "same-origin" || FollowsLinkToPage(request)
            ? null
            : Denied("Sec-Fetch-Site", site, "another site's page may not call the daemon");
    }

    // An address cannot be rebound, and a request without a host comes from no browser.
    private bool IsOwn(string host) =>
        host.Length == 0
        || IsSame(host, "localhost")
        || (IPAddress.TryParse(host, out var address) && (!_isLoopback || IPAddress.IsLoopback(address)))
        || (!_isLoopback && IsSame(host, Environment.MachineName))
        || _names.Any(name => name.Value == WebOptions.AnyName || IsSame(host, name.Host));

    // A proxy may put the daemon's address in the Host header, and leave its own name in the Origin.
    private bool IsOwnOrigin(string origin, string host) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var site)
        && site.Scheme is "http" or "https"
        && _names.Append(new HostString(host)).Any(name =>
            IsSame(name.Host, site.Host) && (name.Port is { } port ? port == site.Port : site.IsDefaultPort));
}
