namespace Composable.Tests.Files;

/// <summary>Replacing a file, where Unix and Windows differ: Windows renames nothing over a file that is open or read-only.</summary>
public sealed class ReplacementTests : FileTests
{
    private readonly string _path;

    public ReplacementTests() => _path = Folder.Write("out", "old");

    [Fact]
    public void A_reader_that_soon_leaves_only_delays_the_write()
    {
        using var reader = File.OpenRead(_path);
        var leaving = new Thread(() =>
        {
            Thread.Sleep(50);
            reader.Dispose();
        });
        OutputFile.WriteText(_path, writer =>
        {
            writer.Write("new");
            leaving.Start();
        });
        leaving.Join();
        AssertAlone("new");
    }

    [Fact]
    public void A_reader_that_stays_keeps_the_old_content_or_is_named_as_the_obstacle()
    {
        using (var reader = File.OpenText(_path))
        {
            AssertReplacedUnlessOnWindows("Another program has it open");
            Assert.Equal("old", reader.ReadToEnd());
        }

        AssertAlone(OperatingSystem.IsWindows() ? "old" : "new");
    }

    [Fact]
    public void A_read_only_file_stays_read_only()
    {
        var file = new FileInfo(_path) { IsReadOnly = true };
        AssertReplacedUnlessOnWindows("It is read-only");
        AssertAlone(OperatingSystem.IsWindows() ? "old" : "new");
        file.Refresh();
        Assert.True(file.IsReadOnly);
        file.IsReadOnly = false;
    }

    [Fact]
    public void Our_own_reader_lets_another_program_move_the_file()
    {
        using var text = TextSource.Open(_path, new());
        File.Move(_path, Folder.PathOf("moved"));
        using var reader = new StreamReader(text.AsStream());
        Assert.Equal("old", reader.ReadToEnd());
    }

    [Fact]
    public void A_long_path_with_spaces_and_any_script_is_written_and_replaced()
    {
        // Windows once ended paths at 260 characters.
        string folder = Folder.PathOf(Path.Combine([.. Enumerable.Repeat("größere Modelle 模型", 16)]));
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, "модель 1.json");
        foreach (string text in (string[])["first", "second"])
        {
            OutputFile.CheckWritable(path);
            OutputFile.WriteText(path, writer => writer.Write(text));
            Assert.Equal(text, File.ReadAllText(Assert.Single(Directory.GetFiles(folder), file => file == path)));
        }
    }

    [Fact]
    public void Files_are_told_apart_by_what_they_are_and_not_by_their_names()
    {
        var status = FileStatus.Of(_path);
        Assert.Equal((false, false), (status?.IsStream, status?.IsDisk));
        Assert.NotEqual(status, FileStatus.Of(Folder.Write("twin", "old")));
        File.Move(_path, Folder.PathOf("moved"));
        Assert.Equal(status, FileStatus.Of(Folder.PathOf("moved")));
        Assert.Null(FileStatus.Of(_path));
    }

    [Fact]
    public void An_input_in_another_letter_case_is_refused_where_it_is_the_same_file()
    {
        const string Rows = "1 1:1\n-1 2:1\n";
        string data = Folder.Write("data", Rows), capitals = Folder.PathOf("DATA");
        int expected = File.Exists(capitals) ? 2 : 0;
        Assert.Equal(expected, Shell.Run("train", data, "--model", capitals).Exit);
        Assert.Equal(Rows, File.ReadAllText(data));
    }

    [Fact]
    public void The_null_device_takes_an_output()
    {
        string device = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";
        Shell.Run("train", Folder.Write("data", "1 1:1\n-1 2:1\n"), "--model", device).Succeeds();
        Assert.True(FileStatus.Of(device)?.IsStream);
    }

    /// <summary>A refusal must come from the check too, before any work is spent.</summary>
    private void AssertReplacedUnlessOnWindows(string cause)
    {
        Action[] steps = [() => OutputFile.CheckWritable(_path), () => OutputFile.WriteText(_path, writer => writer.Write("new"))];
        foreach (var step in steps)
        {
            if (OperatingSystem.IsWindows())
                Assert.Contains($"{_path}. {cause}", Assert.Throws<IOException>(step).Message);
            else
                step();
        }
    }

    private void AssertAlone(string content)
    {
        Assert.Equal(content, File.ReadAllText(_path));
        Assert.Equal(["out"], Folder.FileNames);
    }
}
