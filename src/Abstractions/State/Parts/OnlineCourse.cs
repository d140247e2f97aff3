namespace Composable.Authoring;

/// <summary>What only a run has whose batches the caller supplies.</summary>
internal sealed class OnlineCourse
{
    /// <summary>A saved state has this entry if its run had been set up.</summary>
    private const string SetupEntry = "state.firstBatchRows";

    private int _firstBatchRows;

    /// <summary>The rows of the batch that set the run up, which fix the sizes of its buffers.</summary>
    public int FirstBatchRows => _firstBatchRows;

    public bool IsSetUp { get; private set; }

    /// <summary>The state to restore once the first batch has set the run up.</summary>
    public StateArchive? Saved { get; set; }

    /// <summary>The archive, while hooks save to it or restore from it.</summary>
    public StateArchive? Archive { get; set; }

    /// <summary>Whether the components had state of their own when this was saved.</summary>
    public static bool WasSetUp(StateArchive? archive) => archive?.Has(SetupEntry) == true;

    public void BeginBatch(int rows)
    {
        Archive = null;
        if (!IsSetUp && !WasSetUp(Saved))
            _firstBatchRows = rows;
    }

    public void EndSetup()
    {
        IsSetUp = true;
        Saved = null;
        Archive = null;
    }

    public void Persist(StateArchive archive)
    {
        if (IsSetUp || WasSetUp(archive))
            archive.Keep(SetupEntry, ref _firstBatchRows);
    }
}
