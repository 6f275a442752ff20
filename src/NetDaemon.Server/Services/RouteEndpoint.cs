using NetDaemon.V1;

namespace NetDaemon.Server.Services;

internal sealed class RouteEndpoint : RouteService.RouteServiceBase;
