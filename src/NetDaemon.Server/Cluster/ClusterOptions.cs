namespace NetDaemon.Server.Cluster;

internal sealed record ClusterOptions;
