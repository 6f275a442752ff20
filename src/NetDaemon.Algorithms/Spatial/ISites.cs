namespace NetDaemon.Algorithms.Spatial;

internal interface ISites
{
    /// <summary>Offers the probe every site that might beat its score.</summary>
    void Search(Probe probe);
}
