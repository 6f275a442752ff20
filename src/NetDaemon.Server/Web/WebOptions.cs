namespace NetDaemon.Server.Web;

internal sealed record WebOptions;
