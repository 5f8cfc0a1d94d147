"""The record: audit trail, roles, services, jobs and stored files. It knows no later app and no HTTP."""
