using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Data.Sqlite;

namespace Gateway.Infrastructure.Sqlite;

/// <summary>Reads cells as <see cref="Sql"/> stores them.</summary>
internal static class SqliteDataReaderExtensions
{
    public static string? TextOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);

    public static double? NumberOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetDouble(column);

    public static DateTime Time(this SqliteDataReader row, int column) =>
        DateTime.UnixEpoch.AddTicks(row.GetInt64(column) * TimeSpan.TicksPerMillisecond);

    public static DateTime? TimeOrNull(this SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.Time(column);

    public static DateOnly Date(this SqliteDataReader row, int column) =>
        DateOnly.ParseExact(row.GetString(column), "O", CultureInfo.InvariantCulture);

    public static T Json<T>(this SqliteDataReader row, int column, JsonTypeInfo<T> json) =>
        JsonSerializer.Deserialize(row.GetString(column), json)!;
}
