namespace NetDaemon.Server.Rpcs;

/// <summary>Each right includes those before it.</summary>
internal enum Right
{
    None,
    Read,
    Write,
    Admin,
}
