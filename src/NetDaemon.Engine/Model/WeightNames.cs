namespace NetDaemon.Engine.Model;

/// <summary>The weights that every link has.</summary>
internal static class WeightNames
{
    public const string Cost = "cost";
    public const string Capacity = "capacity";
    public const string Delay = "delay";
    public const string Hops = "hops";

    public static bool IsBuiltIn(string name) => name is Cost or Capacity or Delay or Hops;
}
