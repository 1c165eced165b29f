using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;

namespace Gateway.Worker.Tests.Released;

/// <summary>Reads an export as a JSON list, with no code of the product's.</summary>
internal static class Rows
{
    public static JsonArray OfJsonLines(string text) =>
        [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    /// <summary>An object for each row, with its cells as text under the names of their columns.</summary>
    public static JsonArray OfCsv(string text)
    {
        using var table = new TextFieldParser(new StringReader(text.TrimStart('\uFEFF'))) { Delimiters = [","] };
        var (columns, rows) = (table.ReadFields()!, new JsonArray());
        while (table.ReadFields() is { } cells)
            rows.Add(new JsonObject(columns.Zip(cells, (column, cell) => KeyValuePair.Create<string, JsonNode?>(column, cell))));
        return rows;
    }
}
