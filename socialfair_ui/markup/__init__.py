"""HTML pieces shared by the dashboard and the report. User text is escaped here."""
