using Gateway.Delivery.Storage;
using Gateway.Motion;
using Microsoft.Data.Sqlite;

namespace Gateway.Delivery.Tests;

public sealed class JournalMigrationTests : IDisposable
{
    private const string AddNote = "ALTER TABLE streams ADD COLUMN note TEXT NOT NULL DEFAULT 'none'";

    private readonly TempDirectory _folder = new();
    private readonly string _path;

    public JournalMigrationTests()
    {
        _path = Path.Combine(_folder.Path, "journal.db");
        using var file = JournalFile.OpenToWrite(_path);
        file.Run("INSERT INTO streams (id, name, patient, simulated) VALUES (1, 'first', 'p1', 0)");
    }

    [Fact]
    public void Reading_a_journal_of_format_1_changes_no_byte_of_it()
    {
        var path = _folder.PathOf("old.db");
        using (var old = JournalFile.OpenToWrite(path, [JournalSchema.Steps[0]]))
            old.Run("INSERT INTO streams VALUES (1, 'first', 'home-1', 'p1', 0, 9, 7)");
        var before = File.ReadAllBytes(path);

        using (var file = JournalFile.OpenToRead(path)) Assert.Equal((7, null, null), JournalStream.ReadAll(file)[0].Progress);

        Assert.Equal(before, File.ReadAllBytes(path));
        using var migrated = JournalFile.OpenToWrite(path);
        Assert.Equal((2, (7, null, null)), (migrated.Version, JournalStream.ReadAll(migrated)[0].Progress));
    }

    [Fact]
    public void A_later_release_takes_only_its_new_steps_and_keeps_the_rows()
    {
        string[] later = [.. JournalSchema.Steps, AddNote];

        using var file = JournalFile.OpenToWrite(_path, later);

        Assert.Equal(later.Length, file.Version);
        Assert.Equal(["first none"], file.Rows("SELECT name || ' ' || note FROM streams", row => row.GetString(0)));
    }

    [Fact]
    public void A_migration_that_fails_part_way_leaves_the_journal_as_it_was()
    {
        Assert.Throws<SqliteException>(
            () => JournalFile.OpenToWrite(_path, [.. JournalSchema.Steps, AddNote, "DROP TABLE none"]));

        using var file = JournalFile.OpenToRead(_path);
        Assert.Equal(JournalSchema.Steps.Count, file.Version);
        Assert.Equal(0, file.Number("SELECT count(*) FROM pragma_table_info('streams') WHERE name = 'note'"));
    }

    [Fact]
    public void A_journal_that_a_later_release_has_migrated_is_refused()
    {
        JournalFile.OpenToWrite(_path, [.. JournalSchema.Steps, AddNote]).Dispose();

        Assert.Contains(
            "Install the newer version", Assert.Throws<BadInputException>(() => JournalFile.OpenToWrite(_path)).Message);
    }

    public void Dispose() => _folder.Dispose();
}
