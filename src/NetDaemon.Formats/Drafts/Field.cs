namespace NetDaemon.Formats.Drafts;

/// <summary>What a column can mean.</summary>
internal enum Field
{
    Id, X, Y, Lon, Lat, Demand, Down, LinkId, From, To, Cost, Capacity, Delay, Directed, Tags, Wkt,
}
