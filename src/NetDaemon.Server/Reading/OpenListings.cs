using NetDaemon.Engine.Reading;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Reading;

/// <summary>The lists whose further pages may be asked for. Each holds a fork, so they are few and soon go.</summary>
internal sealed class OpenListings(DaemonOptions options)
    : KeptAWhile<Listing>(most: 32, TimeSpan.FromMinutes(1), options.Time);
