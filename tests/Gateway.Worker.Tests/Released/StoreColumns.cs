using Microsoft.Data.Sqlite;

namespace Gateway.Worker.Tests.Released;

/// <summary>Looks at the tables of a SQLite file.</summary>
internal static class StoreColumns
{
    /// <summary>Each as <c>table.column</c>, sorted.</summary>
    public static List<string> Of(string path)
    {
        using var connection = new SqliteConnection($"Data Source={path};Mode=ReadOnly;Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = """
            SELECT tables.name || '.' || columns.name FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
            WHERE tables.type = 'table' AND tables.name NOT LIKE 'sqlite%' ORDER BY 1
            """;
        using var rows = command.ExecuteReader();
        List<string> names = [];
        while (rows.Read()) names.Add(rows.GetString(0));
        return names;
    }

    /// <summary>
    /// A new store has every released column, and the released store has been brought to the same ones. The second fails
    /// when a released step of a schema is edited where a step should have been added.
    /// </summary>
    public static void AssertGrown(List<string> released, string upgradedPath, string newPath)
    {
        Assert.NotEmpty(released);
        Assert.Empty(released.Except(Of(newPath)));
        Assert.Equal(Of(newPath), Of(upgradedPath));
    }
}
