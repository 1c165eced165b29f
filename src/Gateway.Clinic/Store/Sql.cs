using Microsoft.Data.Sqlite;

namespace Gateway.Clinic.Store;

/// <summary>
/// One connection, for one thread at a time. Values are always bound, as <c>$1</c>, <c>$2</c> and so on, and each statement is
/// prepared once. Times are stored as milliseconds since 1970 in UTC, and dates as ISO 8601 text.
/// </summary>
internal sealed class Sql : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];

    public Sql(string path)
    {
        _connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        _connection.Open();
    }

    public bool InTransaction => SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0;

    /// <summary>Returns the number of rows changed.</summary>
    public int Run(string statement, params ReadOnlySpan<object?> values) => Bind(statement, values).ExecuteNonQuery();

    /// <summary>Hands over each row as it is read.</summary>
    public void Each(string query, Action<SqliteDataReader> take, params ReadOnlySpan<object?> values)
    {
        using var rows = Bind(query, values).ExecuteReader();
        while (rows.Read()) take(rows);
    }

    public List<T> All<T>(string query, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        List<T> all = [];
        Each(query, row => all.Add(read(row)), values);
        return all;
    }

    /// <summary>The first cell of the first row; null if there is none.</summary>
    public long? Number(string query, params ReadOnlySpan<object?> values) => Bind(query, values).ExecuteScalar() as long?;

    public string? Text(string query, params ReadOnlySpan<object?> values) => Bind(query, values).ExecuteScalar() as string;

    public void Dispose()
    {
        foreach (var command in _prepared.Values) command.Dispose();
        _connection.Dispose();
    }

    private SqliteCommand Bind(string statement, ReadOnlySpan<object?> values)
    {
        if (!_prepared.TryGetValue(statement, out var command))
        {
            _prepared[statement] = command = new SqliteCommand(statement, _connection);
            for (var number = 1; number <= values.Length; number++) command.Parameters.AddWithValue($"${number}", DBNull.Value);
        }

        for (var index = 0; index < values.Length; index++)
        {
            command.Parameters[index].Value = values[index] switch
            {
                null => DBNull.Value,
                DateTime utc => (utc.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond,
                var value => value,
            };
        }

        return command;
    }
}
