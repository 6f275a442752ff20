using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NetDaemon.V1;

namespace NetDaemon.Server.Web;

/// <summary>
/// The traits of each kind of tree, as a script that the page imports. Page/shared declares its type.
/// </summary>
internal static class PageTraits
{
    public const string Path = "/shared/traits.js";

    public static byte[] Script()
    {
        var all = TreeTraits.All.Select(traits => new JsonObject
        {
            ["name"] = traits.Name,
            ["field"] = JsonNamingPolicy.CamelCase.ConvertName(traits.Case.ToString()),
            ["traffic"] = JsonNamingPolicy.CamelCase.ConvertName(traits.Traffic.ToString()),
            ["isExact"] = traits.IsExact,
            ["hasClusters"] = traits.HasClusters,
            ["defaultWeight"] = traits.DefaultWeight,
            ["objectiveLabel"] = traits.ObjectiveLabel,
        });
        return Encoding.UTF8.GetBytes($"export const allTraits = {new JsonArray([.. all]).ToJsonString()};\n");
    }
}
