namespace NetDaemon.Server.Access;

internal sealed record AccessOptions;
