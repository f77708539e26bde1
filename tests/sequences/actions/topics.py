"""Each walk dwells on one topic, so that its rare actions meet the same record in a row."""

FACTOR = 4
TOPICS = {
    "holds": (
        *("find_faulty", "find_block_faulty", "fail_check", "pass_check_after_fault"),
        *("restore", "let_days_pass", "change_date", "api_change_date"),
        *("change_as_found_day", "change_ticks", "change_blocks", "retype_one_reading"),
        *("mark_adjusted", "unmark_adjusted", "find_no_effect", "replace_recalled"),
    ),
    "registers": (
        *("edit_standard", "new_certificate", "reissue_certificate", "correct_certificate"),
        *("put_standard_right", "import_certified_values", "import_standard", "set_figures"),
        *("end_approval_early", "end_authorisations"),
        *("edit_specification", "edit_properties", "import_instrument", "edit_mpe"),
        *("take_out", "change_blocks", "find_no_effect", "replace_recalled"),
    ),
    "orders": (
        *("take_in", "add_to_order", "edit_order", "edit_line"),
        *("hand_back", "relink", "change_date", "change_as_found_day"),
        *("mark_adjusted", "replace", "let_days_pass"),
    ),
    "corrections": (
        *("replace", "withdraw", "take_over", "start_next_like_this"),
        *("mark_adjusted", "change_date", "check", "retype_one_reading"),
        *("edit_serial", "edit_properties"),
    ),
}
